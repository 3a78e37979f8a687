import { Buffer } from "node:buffer";
import { crc32, gunzipSync, gzipSync } from "node:zlib";
import { bgzf, END_BLOCK } from "../real_files/gzip.ts";
import { SAMPLES } from "../real_files/samples.ts";
import { residues, wrap } from "../support/files.ts";
import { mutate } from "./mutate.ts";
import { withinStore } from "./seals.ts";

const FASTA = Array.from(
  { length: 30 },
  (_, i) => `>K${10 + i}\n${wrap(residues(150, "ACGT", i))}`,
);
const PACKED = Buffer.concat([
  gzipSync(FASTA.slice(0, 20).join("")),
  gzipSync(FASTA.slice(20).join(""), { level: 0 }),
]);
const SPACING = "--checkpoint-spacing 1024";
const REGIONS = ["faidx $/data K10 K25:7-90 K39", "faidx $/data -i K19 K32"];

/** Edits the rows of a table of checkpoints, or its first state, and makes their checksums right. */
function withinCheckpoints(desk, name, random) {
  const table = desk.read(name), count = table.readUint32LE(table.length - 16);
  const rowsAt = table.length - 16 - 32 * count, rows = Buffer.from(table.subarray(rowsAt));
  let states = table.subarray(0, rowsAt);
  if (random.below(2) === 0) rows[random.below(32 * count)] = random.below(256);
  else {
    const length = rows.readUint32LE(2 * 32 + 16), state = gunzipSync(states.subarray(0, length));
    state.set(mutate(state.subarray(0, random.choice([20, 352])), random).subarray(0, 352));
    const block = bgzf(state).subarray(0, -END_BLOCK.length);
    states = Buffer.concat([block, states.subarray(length)]);
    for (let at = 2 * 32 + 16; at < 32 * count; at += 32) {
      rows.writeUint32LE(rows.readUint32LE(at) + block.length - length, at);
    }
  }
  for (let at = 0; at < 32 * count; at += 32) {
    rows.writeUint32LE(crc32(rows.subarray(at, at + 28)), at + 28);
  }
  desk.write(name, Buffer.concat([states, rows]));
}

const checkpoints = { files: { data: PACKED }, build: [`faidx $/data ${SPACING}`], uses: REGIONS };

export const TARGETS = {
  "gzip to index": {
    files: { data: PACKED },
    uses: [`index $/data ${SPACING}`, "get $/data K11 K38", ...REGIONS],
  },
  "gzip and its checkpoints": { ...checkpoints, victims: /data$|gzx/, exact: true },
  "checkpoints, sealed": { ...checkpoints, victims: /gzx/, edit: withinCheckpoints },
  "checkpoints in a store": {
    files: { data: PACKED },
    build: [`index $/data -o $/db ${SPACING}`],
    victims: /blocks\.dat/,
    edit: withinStore(),
    uses: ["get $/db K10 K25 K39", "verify $/db"],
    exact: true,
  },
  "fastq to fai": {
    files: { data: SAMPLES.fastq.text },
    uses: ["faidx $/data", "fqidx $/data one two:2-3", "fqidx -i $/data two"],
  },
  "fai of fastq": {
    files: { data: SAMPLES.fastq.text },
    build: ["faidx $/data"],
    victims: /fai/,
    uses: ["fqidx $/data one two:2-3", "faidx -i $/data one"],
    exact: true,
  },
};

// deno run -A tests/bench/growth.ts [--dir DIR] [--runs 3] [MILLIONS OF ENTRIES...]
// How the time and memory of indexing and merging grow with the number of entries.
import assert from "node:assert/strict";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { writeDecimal } from "../../lib/core/bytes.ts";
import { encode } from "../support/files.ts";
import { FLATDEX, flatdexOutput, outputOf } from "../support/run.ts";

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { dir: { type: "string", default: tmpdir() }, runs: { type: "string", default: "3" } },
});
const counts = (positionals.length > 0 ? positionals : [1, 10, 100]).map((n) =>
  Math.round(n * 1e6)
);
const SHARDS = 10;
if (!(values.runs >= 1) || !counts.every((count) => count >= SHARDS && count <= 1e9)) {
  console.error("Give a positive --runs, and sizes in millions of entries up to 1000");
  Deno.exit(2);
}

const TEMPLATE = ">s0000000000\nACGTTGCAACGTTGCAACGT\n";
/** Distinct for each entry, and in no order: the steps are those of MurmurHash3's finaliser. */
function idNumber(n) {
  n = Math.imul(n ^ (n >>> 16), 0x85ebca6b);
  n = Math.imul(n ^ (n >>> 13), 0xc2b2ae35);
  return (n ^ (n >>> 16)) >>> 0;
}
const entry = (n) => TEMPLATE.replace(/0+/, String(idNumber(n)).padStart(10, "0"));

function writeFasta(path, first, end) {
  const batch = 1 << 16, bytes = encode(TEMPLATE.repeat(batch));
  Deno.writeTextFileSync(path, "");
  for (; first < end; first += batch) {
    const count = Math.min(batch, end - first);
    for (let i = 0; i < count; i++) {
      writeDecimal(bytes, i * TEMPLATE.length + 2, idNumber(first + i), 10);
    }
    Deno.writeFileSync(path, bytes.subarray(0, count * TEMPLATE.length), { append: true });
  }
  return path;
}

/** The median run of a command that writes `store`, which must then hold the `count` entries. */
async function measure(args, store, count, folder) {
  const runs = [], report = join(folder, "time.txt");
  for (let turn = 0; turn < values.runs; turn++) {
    await outputOf("bash", ["-c", 'rm -rf "$0"; sync', store]);
    const command = [Deno.execPath(), ...FLATDEX, ...args];
    await outputOf("/usr/bin/time", ["-f", "%e %U %S %M", "-o", report, ...command]);
    const [seconds, user, system, kibibytes] = Deno.readTextFileSync(report).split(" ").map(Number);
    runs.push({ seconds, cpu: user + system, megabytes: kibibytes * 1024 / 1e6 });
  }
  const sample = Array.from({ length: 101 }, (_, i) => entry(Math.floor(i * (count - 1) / 100)));
  const ids = sample.map((text) => text.slice(1, text.indexOf("\n")));
  assert.equal(await flatdexOutput(["get", store, ...ids]), sample.join(""));
  assert.equal(JSON.parse(await flatdexOutput(["info", "--json", store])).entries, count);
  const median = runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  return { ...median, megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
}

const JOBS = {
  "Index one file"(count, folder) {
    const path = writeFasta(join(folder, "all.fa"), 0, count);
    return measure(["index", path], `${path}.idx`, count, folder);
  },
  async [`Merge ${SHARDS} shards`](count, folder) {
    const stores = [],
      merged = join(folder, "merged"),
      bound = (n) => Math.floor(n * count / SHARDS);
    for (let n = 0; n < SHARDS; n++) {
      stores.push(join(folder, `${n}.db`));
      const path = writeFasta(join(folder, `${n}.fa`), bound(n), bound(n + 1));
      await flatdexOutput(["index", path, "-o", stores[n]]);
    }
    return await measure(["merge", ...stores, "-o", merged], merged, count, folder);
  },
};

console.log(`${cpus().length} × ${cpus()[0].model}, Deno ${Deno.version.deno}`);
console.log(`Entries of ${TEMPLATE.length} bytes in random order, median of ${values.runs} runs\n`);
const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);
printRow("Job", "Entries", "Time", "CPU time", "Peak memory", "Time ÷ the row above's");
printRow(...Array(6).fill("---"));
for (const [name, job] of Object.entries(JOBS)) {
  let previous;
  for (const count of counts) {
    const folder = Deno.makeTempDirSync({ dir: values.dir, prefix: "flatdex-growth-" });
    const { seconds, cpu, megabytes } = await job(count, folder)
      .finally(() => Deno.removeSync(folder, { recursive: true }));
    const times = [seconds, cpu].map((time) => `${time.toFixed(2)} s`);
    const growth = previous ? (seconds / previous).toFixed(1) : "";
    printRow(name, count.toLocaleString("en"), ...times, `${megabytes.toFixed(0)} MB`, growth);
    previous = seconds;
  }
}

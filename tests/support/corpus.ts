import { createHash } from "node:crypto";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { CORPUS } from "./needs.ts";

export const corpus = (...names) => join(CORPUS, ...names);
export const md5 = (residues) => createHash("md5").update(residues.toUpperCase()).digest("hex");

export function readTsv(path) {
  const [names, ...rows] = Deno.readTextFileSync(path).trimEnd().split("\n").map((row) =>
    row.split("\t")
  );
  return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
}

/** The expected rows of a corpus folder, by file name. */
export function expectedRows(folder) {
  return Map.groupBy(readTsv(corpus(folder, "expected.tsv")), ({ file }) => file);
}

/** The lines of samtools' ex1 example that lie on seq1, as SAM and as FASTQ. */
export function ex1() {
  const lines = String(gunzipSync(Deno.readFileSync(corpus("examples/ex1.sam.gz")))).split("\n");
  const rows = lines.map((line) => line.split("\t")).filter((fields) => fields[2] === "seq1");
  return {
    sam: rows.map((fields) => `${fields.join("\t")}\n`).join(""),
    fastq: rows.map((fields) => `@${fields[0]}\n${fields[9]}\n+\n${fields[10]}\n`).join(""),
  };
}

import { createHash } from "node:crypto";
import { join } from "node:path";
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

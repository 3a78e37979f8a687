import { formatSequences, readSequences } from "../../mod.ts";
import { corpus, expectedRows } from "../support/corpus.ts";
import { encode } from "../support/files.ts";

export const ANNOTATED = ["uniprot", "uniprot-xml", "insdseq", "genbank", "embl"];

export const read = (text, options) =>
  readSequences(typeof text === "string" ? encode(text) : text, options).toArray();
export const write = async (records, format, options) =>
  (await Array.fromAsync(formatSequences(records, { format, ...options }))).join("");

const parsed = new Map();

/** The files of a corpus folder that have expected rows, each with our records. */
export function corpusFiles(format) {
  const load = async ([file, rows]) => {
    const path = corpus(format, file);
    return { file, path, rows, records: await readSequences(path).toArray() };
  };
  if (!parsed.has(format)) parsed.set(format, Array.fromAsync(expectedRows(format), load));
  return parsed.get(format);
}

// The store file of BioJava's TabIndexStore: one serialized object. Our own record follows it.
import { damagedIndex, NotAStoreError } from "../../core/errors.ts";
import { formatRecord, type OwnRecord, parseRecord, RECORD_MARK } from "../own_record.ts";
import { readSmall } from "../small_file.ts";
import { JavaObject, JavaReader, type JavaValue } from "./java_reader.ts";
import * as java from "./java_writer.ts";

export interface StoreFile {
  name: string;
  /** As OBDA names it. */
  format?: string;
  indexFile: string;
  /** By file number. */
  files: string[];
  record?: OwnRecord;
}

const MAX_SIZE = 64 << 20;
const IO = "org.biojava.bio.seq.io.";
const STORE: java.ClassName = ["org.biojava.bio.seq.db.TabIndexStore", "c9b6a58014aed0a9"];
const EMBL_LIKE: java.ClassName = [`${IO}EmblLikeFormat`, "2b77cc36985f3ffc"];
const PLACEHOLDER: java.ClassName = [
  "org.biojava.utils.StaticMemberPlaceHolder",
  "e90b6ac6f176b05e",
];
const TOKENS: java.ClassName = [
  "org.biojava.bio.symbol.AlphabetManager$WellKnownTokenizationWrapper$OPH",
  "2bcf8b2bedf28fca",
];

/** For each format, BioJava's reader and what builds a sequence from what it reads. */
export const TAB_FORMATS: Map<string, [java.ClassName, java.ClassName]> = new Map([
  ["fasta", [
    [`${IO}FastaFormat`, "fc3bf283f52e439b"],
    [`${IO}FastaDescriptionLineParser$Factory`, "0c77cdcc2843b06a"],
  ]],
  ["embl", [EMBL_LIKE, [`${IO}EmblProcessor$Factory`, "57e54c154b8c7457"]]],
  ["swiss", [EMBL_LIKE, [`${IO}SwissprotProcessor$Factory`, "7edf601726e28950"]]],
  ["genbank", [
    [`${IO}GenbankFormat`, "582d8c96b649455c"],
    [`${IO}GenbankProcessor$Factory`, "b23c33f17c0f0bb1"],
  ]],
]);

export function formatStoreFile(
  path: string,
  store: Required<StoreFile>,
  alphabet = "dna",
): Uint8Array {
  const [format, factory] = TAB_FORMATS.get(store.format)!;
  const builder = {
    className: java.string(`${IO}SimpleSequenceBuilder`),
    fieldName: java.string("FACTORY"),
  };
  const alphaName = java.string(alphabet === "protein" ? "PROTEIN-TERM" : alphabet.toUpperCase());
  const root = java.object(STORE, {
    files: java.fileSet(store.files),
    format: java.object(format),
    indexFile: java.file(store.indexFile),
    name: java.string(store.name),
    sbFactory: java.object(factory, { delegateFactory: java.object(PLACEHOLDER, builder) }),
    seqFileIndex: java.fileArray(store.files),
    storeFile: java.file(path),
    symbolParser: java.object(TOKENS, { alphaName, name: java.string("token") }),
  });
  return java.stream(root, java.string(formatRecord(path, store.record)));
}

export function readStoreFile(path: string): StoreFile {
  const reader = new JavaReader(path, readSmall(path, MAX_SIZE)), root = reader.read();
  if (!(root instanceof JavaObject) || root.className !== STORE[0]) {
    const reason = "it holds a Java object that is not a TabIndexStore";
    throw new NotAStoreError(`Cannot open the store ${path}: ${reason}`, { path });
  }
  const pathOf = (file: JavaValue | undefined) => {
    const text = file instanceof JavaObject && file.fields.get("path");
    if (typeof text === "string" && text !== "" && !text.includes("\0")) return text;
    throw damagedIndex(path, "a file in it has no path");
  };
  const [name, factory, files] = ["name", "sbFactory", "seqFileIndex"].map((key) =>
    root.fields.get(key)
  );
  if (!Array.isArray(files)) throw damagedIndex(path, "it has no list of files");
  const builder = factory instanceof JavaObject && factory.className;
  const own = reader.isAtEnd ? null : reader.read();
  const record = typeof own === "string" && own.startsWith(RECORD_MARK)
    ? parseRecord(path, own)
    : undefined;
  return {
    name: typeof name === "string" ? name : "",
    format: [...TAB_FORMATS].find(([, [, [className]]]) => className === builder)?.[0],
    indexFile: pathOf(root.fields.get("indexFile")),
    files: files.map(pathOf),
    record,
  };
}

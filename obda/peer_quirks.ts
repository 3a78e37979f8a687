// Other projects' key files may be out of order, or hold keys in a form nobody would ask for.
// Such a file is rewritten in memory, once, so that the ordinary search serves it.
import { compareBytes, decodeText, encodeText, SPACE } from "../lib/core/bytes.ts";
import { quote, type Warning } from "../lib/core/errors.ts";
import { memorySource } from "../lib/core/files.ts";
import { KeyTable } from "./key_table.ts";
import { matchNamespace } from "./file_names.ts";
import { RecordTable } from "./record_table.ts";

/** Ends a target that is only the beginning of an id. */
const CUT_MARK = "\t?";

/** What is left of the id that a mended secondary record names, if it was cut short. */
export function cutPrefix(target: string): string | undefined {
  return target.endsWith(CUT_MARK) ? target.slice(0, -CUT_MARK.length) : undefined;
}

/** BioJava's ids keep the `;` of a modern EMBL ID line, and all that follows a tab in a header. */
export function mendId(id: string, format: string | undefined): string {
  const word = id.split("\t", 1)[0];
  return format === "embl" ? word.replace(/;$/, "") : word;
}

export function prefixWarning(id: string, location: string): Warning {
  const message = `Another id begins with ${quote(id)}. BioJava matches ids by ` +
    "prefix, so it may return the wrong one of the two unless its query ends in a tab";
  return { code: "peer-prefix", message, path: location, record: id };
}

export async function mendTable(
  table: KeyTable,
  namespace: string,
  isPrimary: boolean,
  format: string | undefined,
): Promise<KeyTable> {
  const holdsAccessions = matchNamespace("ACC", [namespace]) !== undefined;

  const mendPrimary = (fields: string[]) =>
    fields[0] === "" ? [] : [[mendId(fields[0], format), ...fields.slice(-3)].join("\t")];
  const mendSecondary = ([key, id]: string[], isCut: boolean) => {
    const keys = holdsAccessions ? key.match(/[^\s;]+/g) ?? [] : [key];
    const target = mendId(id, format) + (isCut ? CUT_MARK : "");
    return keys.map((key) => `${key}\t${target}`);
  };
  const mend = (bytes: Uint8Array, at: number): string[] => {
    const end = table.recordEnd(bytes, at);
    const fields = decodeText(bytes, at, end).split("\t");
    if (fields.length < (isPrimary ? 4 : 2)) throw table.malformed(bytes, at);
    const isFull = end - at === table.rows.width;
    return isPrimary ? mendPrimary(fields) : mendSecondary(fields, table.cutsRecords && isFull);
  };

  if (await isRegular(table, mend)) return table;
  const { RecordSorter } = await import("./sort/record_sorter.ts");
  const sorter = new RecordSorter();
  let count = 0;
  for await (const batch of table.scan("", mend)) {
    for (const record of batch.flat().map(encodeText)) {
      const at = sorter.reserve(record.length);
      sorter.bytes.set(record, at);
      sorter.push(at + record.length, count++);
    }
  }
  const width = Math.max(1, sorter.widest);
  const bytes = new Uint8Array(count * width).fill(SPACE);
  for (let at = 0, records = sorter.sorted(); records.next(); at += width) {
    bytes.set(records.bytes.subarray(records.start, records.end), at);
  }
  const rows = new RecordTable(memorySource(table.rows.source.path, bytes), width, 0);
  return new KeyTable(rows);
}

/** Whether the records are in order and `mend` would leave each as it is. */
async function isRegular(
  table: KeyTable,
  mend: (bytes: Uint8Array, at: number) => string[],
): Promise<boolean> {
  let previous: Uint8Array = new Uint8Array(0);
  const fits = (bytes: Uint8Array, at: number): boolean => {
    const mended = mend(bytes, at);
    if (mended.length !== 1) return false;
    const record = encodeText(mended[0]);
    if (compareBytes(record, 0, record.length, bytes, at, table.recordEnd(bytes, at))) return false;
    const key = bytes.subarray(at, table.keyEnd(bytes, at));
    const inOrder = compareBytes(previous, 0, previous.length, key, 0, key.length) <= 0;
    previous = key;
    return inOrder;
  };
  for await (const batch of table.scan("", fits)) if (batch.includes(false)) return false;
  return true;
}

import { ArgumentError, quote } from "../core/errors.ts";
import { INSPECT, showHandle } from "../core/handles.ts";
import { checkValue } from "../core/options.ts";
import { suggestion } from "../core/suggest.ts";
import { RecordIterator } from "./record_iterator.ts";

/** What a stream knows of itself before it is read. */
export interface StreamFacts {
  /** What messages call the input. */
  input?: string;
  format?: string;
  /** A field may rightly be absent from every record. */
  hasOptionalFields?: boolean;
}

/** Records that are read as they are asked for. One over a path or bytes can be read again. */
export class RecordStream<T> implements AsyncIterable<T> {
  readonly #read: () => AsyncIterable<T[]>;
  readonly #facts: StreamFacts;

  /** Wraps a function that starts a pass over the records. */
  constructor(read: () => AsyncIterable<T[]>, facts: StreamFacts = {}) {
    this.#read = read;
    this.#facts = facts;
  }

  /** One record at a time. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new RecordIterator(this.#read);
  }

  /** The same records in arrays of convenient size, which saves an `await` for each. */
  batches(): AsyncIterable<T[]> {
    refuseArguments("batches", arguments);
    return this.#read();
  }

  /** All records, in memory. */
  async toArray(): Promise<T[]> {
    refuseArguments("toArray", arguments);
    const records: T[] = [];
    for await (const batch of this.#read()) for (const record of batch) records.push(record);
    return records;
  }

  /**
   * The named fields of all records as parallel lists, in memory.
   *
   * @throws {ArgumentError} If the records have no such field.
   */
  async toColumns<K extends keyof T>(...fields: K[]): Promise<{ [F in K]: T[F][] }> {
    for (const field of fields) {
      checkValue("A field's name", field, ["a string", (name) => typeof name !== "object"]);
    }
    const columns = fields.map((): unknown[] => []);
    let isChecked = this.#facts.hasOptionalFields;
    for await (const batch of this.#read()) {
      if (!isChecked && batch.length > 0) {
        checkFields(batch[0], fields);
        isChecked = true;
      }
      fields.forEach((field, i) => batch.forEach((record) => columns[i].push(record[field])));
    }
    return Object.fromEntries(fields.map((field, i) => [field, columns[i]])) as {
      [F in K]: T[F][];
    };
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    const { input, format } = this.#facts;
    return showHandle("RecordStream", { input, format, use: "for await, or toArray()" });
  }
}

export function refuseArguments(method: string, given: IArguments): void {
  if (given[0] === undefined) return;
  throw new ArgumentError(
    `${method}() takes no options; give them to the call that made the stream`,
  );
}

function checkFields(record: unknown, fields: PropertyKey[]): void {
  const missing = fields.find((field) => !(field in Object(record)));
  if (missing === undefined) return;
  const known = typeof record === "object" ? Object.keys(record!) : [];
  const hint = suggestion(String(missing), known) || `; they have ${known.join(", ") || "none"}`;
  throw new ArgumentError(`The records have no field ${quote(String(missing))}${hint}`);
}

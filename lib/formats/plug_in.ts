// Takes in a user's format. Its mistakes become errors, where they would make a wrong index or file.
import { ArgumentError, FormatError } from "../core/errors.ts";
import type { Lines } from "../io/lines.ts";
import { isDefined } from "./define.ts";
import type {
  EntryScanner,
  EntrySink,
  Format,
  FormatDefinition,
  FormatInterpreter,
  ScanContext,
} from "./interpreter.ts";
import { RECORD_FIELDS } from "./shared/record/field_keys.ts";
import type { NewSequence, ParseOptions } from "./shared/record/types.ts";

const adopted = new WeakMap<FormatInterpreter, Format>();

/** The form in which the rest of flatdex uses a user's format. */
export function adopt(interpreter: FormatInterpreter): Format {
  let format = adopted.get(interpreter);
  if (!format) {
    format = checked(isDefined(interpreter) ? interpreter : documentedPart(interpreter));
    adopted.set(interpreter, format);
  }
  return format;
}

/** Any other member of a bare interpreter is its author's own. */
function documentedPart(interpreter: FormatInterpreter): FormatDefinition {
  return {
    name: interpreter.name,
    detect: interpreter.detect?.bind(interpreter),
    createScanner: interpreter.createScanner.bind(interpreter),
    parse: interpreter.parse?.bind(interpreter),
    // It cannot say which fields it has, and its scanner may look for these in its context.
    fields: RECORD_FIELDS,
  };
}

function checked(definition: FormatDefinition): Format {
  const { name, detect, findEntryStart, parse, toSequence, write } = definition;
  const mistake = (cause: string) => new ArgumentError(`The format ${name} is faulty: ${cause}`);
  const format: Format = {
    ...definition,
    isPlugIn: true,
    createScanner: (entries, context) => new CheckedScanner(definition, entries, context),
    parse: parse && withOurErrors(parse),
  };
  if (detect) {
    format.detect = (head) => {
      const answer = detect(head);
      if (isPromise(answer)) throw mistake("detect must not be async");
      return Boolean(answer);
    };
  }
  if (findEntryStart) {
    format.findEntryStart = (bytes) => {
      const place = findEntryStart(bytes);
      if (!isPromise(place) && Number.isInteger(place) && place >= -1 && place <= bytes.length) {
        return place;
      }
      throw mistake("findEntryStart must give a position in the bytes, or -1");
    };
  }
  if (toSequence) {
    const makeRecord = withOurErrors(toSequence);
    format.toSequence = (text, parts = {}) => {
      const record = makeRecord(text);
      if (isPromise(record)) throw mistake("toSequence must not be async");
      if (typeof record?.name !== "string" || typeof record.sequence !== "string") {
        throw mistake("toSequence must give a record with the strings name and sequence");
      }
      return withoutParts({ format: name, ...record }, parts);
    };
    format.toRead = (text) => {
      const { name: header, sequence, quality } = format.toSequence!(text);
      return quality === undefined ? { header, sequence } : { header, sequence, quality };
    };
  }
  if (write) {
    format.write = (record, { lineWidth }) => {
      const text: unknown = write(record, { lineWidth });
      if (isPromise(text)) throw mistake("write must not be async");
      if (typeof text !== "string") throw mistake(`write must give a string, not ${kindOf(text)}`);
      // Without it, the next record would go on in this one's last line.
      return text === "" || text.endsWith("\n") ? text : `${text}\n`;
    };
  }
  return format;
}

/** A plug-in that imported another copy of flatdex throws that copy's `FormatError`. */
function withOurErrors<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      const { code, message, line } = Object(error);
      if (code !== "bad-format" || error instanceof FormatError) throw error;
      throw new FormatError(message, { line }, { cause: error });
    }
  };
}

function withoutParts(record: NewSequence, parts: ParseOptions): NewSequence {
  if (parts.sequence === false) {
    record.length ??= record.sequence.length;
    record.sequence = "";
    delete record.quality;
  }
  for (const part of ["features", "references", "comments"] as const) {
    if (parts[part] === false) record[part] = [];
  }
  return record;
}

/** A promise is about to be refused, so its own failure must not end the process as well. */
function isPromise(value: unknown): boolean {
  if (!(value instanceof Promise)) return false;
  value.catch(() => {});
  return true;
}

function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

class CheckedScanner implements EntryScanner {
  readonly #entries: EntrySink;
  readonly #scanner: EntryScanner;

  constructor(definition: FormatDefinition, entries: EntrySink, context: ScanContext) {
    this.#entries = entries;
    this.#scanner = definition.createScanner(checkedSink(entries), context);
    if (isPromise(this.#scanner) || typeof this.#scanner?.scan !== "function") {
      throw new ArgumentError(
        `The format ${definition.name} is faulty: createScanner must give an object with a scan ` +
          "function, and must not be async",
      );
    }
  }

  scan(lines: Lines): void {
    if (isPromise(this.#scanner.scan(lines))) this.#entries.fail("the scanner must not be async");
    if (!lines.next()) return;
    this.#entries.fail(
      "the scanner left this line and those after it unread; scan must call lines.next() until " +
        "it gives false",
    );
  }

  finish(): void {
    if (isPromise(this.#scanner.finish?.())) this.#entries.fail("the scanner must not be async");
  }
}

function checkedSink(entries: EntrySink): EntrySink {
  function checkKey(key: unknown, start = 0, end?: number): void {
    if (typeof key !== "string" && !(key instanceof Uint8Array)) {
      entries.fail(`the scanner gave ${kindOf(key)} as a key, which must be a string or bytes`);
    }
    end ??= key.length;
    const isSpan = Number.isInteger(start) && Number.isInteger(end) && start >= 0;
    if (!isSpan) entries.fail(`the scanner gave a key from position ${start} to ${end}`);
  }
  return {
    get isOpen() {
      return entries.isOpen;
    },
    begin: () => entries.begin(),
    include: () => entries.include(),
    omit: () => entries.omit(),
    end: () => entries.end(),
    discard: () => entries.discard(),
    key(key, start, end) {
      checkKey(key, start, end);
      entries.key(key, start, end);
    },
    secondaryKey(namespace, key, start, end) {
      if (typeof namespace !== "string") {
        entries.fail(`the scanner gave ${kindOf(namespace)} as a namespace, not a string`);
      }
      checkKey(key, start, end);
      entries.secondaryKey(namespace, key, start, end);
    },
    fail: (cause, line) => entries.fail(cause, line),
    warn: (code, cause) => entries.warn(code, cause),
  };
}

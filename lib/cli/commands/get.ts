import { quote } from "../../core/errors.ts";
import type { FetchOptions } from "../../entries/select_records.ts";
import { BioIndexedFile } from "../../indexed/bio_indexed_file.ts";
import { EntrySource } from "../../sources/entry_source.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { CONVERT_OPTIONS, converterFor } from "../convert_options.ts";
import { OUTPUT_OPTION } from "../output_option.ts";
import { NAMESPACE_OPTION, openOutputFor, SOURCE_OPTIONS, sourceOptions } from "../source.ts";
import { inputNamed, shownAs } from "../standard_input.ts";
import { plural, type Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["get [OPTIONS] SOURCE [KEY...]"],
  about: `Prints entries in the order asked: as the file has them, or with --to in another format.
SOURCE is a data file, which is indexed on first use, or a store of any layout (EMBOSS: NAME.ent);
a data file or OBDA store may be a URL.
Without -n, a key is an id or, failing that, an accession with or without its version, or a UniProt entry name. In a key, *
stands for any text and ? for one character, unless a key is spelt just so. A line of a list is no
pattern if the keys that it would match hold * or ? themselves. Keys that are not found are named, the rest
are printed, and the exit status is 3.`,
  options: {
    "key-file": { short: "f", value: "FILE", help: "Read keys from here, one a line; - is stdin" },
    namespace: NAMESPACE_OPTION,
    literal: { help: "Take no key as a pattern" },
    at: { value: "LIST", help: "Entry numbers instead of keys, from 0: 0-9,42,100-" },
    output: OUTPUT_OPTION,
    ...CONVERT_OPTIONS,
    ...SOURCE_OPTIONS,
  },
  examples: [
    "flatdex get proteins.fa P69905 P68871",
    "flatdex get uniprot -n ACC -f accessions.txt -o found.dat",
    "flatdex get uniprot P69905 'HBB_*' --to json",
    "flatdex get reads.fastq --at 0-9",
  ],
  async run(args, terminal) {
    const [path, ...keys] = args.operands("SOURCE");
    const ranges = args.all("at").flatMap((list) => parseRanges(list, args));
    const byKey = keys.length > 0 || args.flag("key-file");
    if (byKey === args.flag("at")) args.fail("Give either keys (or -f FILE) or --at");
    if (!byKey) args.refuse(["namespace", "literal"], "with --at");

    if (!args.flag("to")) args.refuse(Object.keys(CONVERT_OPTIONS), "without --to");
    const convert = args.flag("to") ? await converterFor(args, terminal) : undefined;

    await using source = await EntrySource.open(path, sourceOptions(args, terminal));
    terminal.endTask();
    if (!byKey && !(source.handle instanceof BioIndexedFile)) {
      args.fail("--at needs a data file, since a database keeps no order");
    }
    const getter = new Getter(source, args, terminal), from = source.format;
    if (!convert) source.checkOutputName(args.text("output") ?? "-");
    await using output = await openOutputFor(source, args, terminal);
    async function* entries(): AsyncGenerator<Uint8Array> {
      if (!byKey) yield* getter.byNumber(ranges);
      if (keys.length > 0) yield* getter.byKey(keys);
      for (const list of args.all("key-file")) yield* getter.byList(list);
    }
    if (convert) await convert(entries(), `the entries fetched from ${path}`, from, output);
    else for await (const chunk of entries()) await output.write(chunk);
    await output.finish();
    return getter.missed ? NOT_FOUND_STATUS : 0;
  },
};

type Range = [first: number, last: number];

function parseRanges(list: string, args: Arguments): Range[] {
  return list.split(",").map((item) => {
    const [, first, dash, last] = /^\s*(\d+)(-(\d*))?\s*$/.exec(item) ?? [];
    const range: Range = [+first, dash ? (last ? +last : Infinity) : +first];
    if (range[0] <= range[1]) return range;
    args.fail(`--at takes numbers and rising ranges such as 0-9,42, not ${quote(item)}`);
  });
}

function hintFor(missed: string): string {
  if (/^[>@]/.test(missed)) return ` (a key is a header's first word, without the ${missed[0]})`;
  return /[\t,;]./.test(missed) ? " (a list has one key a line, and no other columns)" : "";
}

function* numbersIn(ranges: Range[], count: number): Generator<number> {
  for (const [first, last] of ranges) {
    for (let number = first; number <= last && number < count; number++) yield number;
  }
}

/** Fetches for one command line, and names what is not found. */
class Getter {
  missed = false;
  readonly #source: EntrySource;
  readonly #args: Arguments;
  readonly #terminal: Terminal;
  #printed = false;

  constructor(source: EntrySource, args: Arguments, terminal: Terminal) {
    this.#source = source;
    this.#args = args;
    this.#terminal = terminal;
  }

  byKey(keys: string[], options: FetchOptions = { wildcards: true }): AsyncIterable<Uint8Array> {
    const onMissing = (key: string) => this.#miss(quote(key) + hintFor(key));
    return this.#print(this.#lookUp(keys, { ...options, onMissing }));
  }

  async *byList(path: string): AsyncGenerator<Uint8Array> {
    const { readList } = await import("../../io/lists.ts");
    const { signal, http } = this.#terminal.task;
    const unknownAmong = (keys: string[]) => this.#unknownAmong(keys);
    let patterns = 0;
    const onPattern = () => patterns++;
    for await (const keys of readList(inputNamed(path), { unknownAmong, signal, http })) {
      yield* this.byKey(keys, { wildcards: "cautious", onPattern });
    }
    if (patterns === 0) return;
    const taken = patterns === 1 ? "was taken as a pattern" : "were taken as patterns";
    this.#terminal.note(
      `${plural(patterns, "line")} of ${shownAs(path)} ${taken}; --literal takes none so`,
    );
  }

  async *byNumber(ranges: Range[]): AsyncGenerator<Uint8Array> {
    let count = 0;
    const numbers = (entries: number) => {
      count = entries;
      return numbersIn(ranges, count);
    };
    const { signal } = this.#terminal.task;
    yield* this.#print(this.#source.streamByIndex(numbers, { signal }));
    for (const [first, last] of ranges) {
      const from = Math.max(first, count), to = last === Infinity ? first : last;
      if (from > to) continue;
      this.#miss(`entry ${from}${to > from ? `-${to}` : ""} (it has ${count}, from 0)`);
    }
  }

  async #unknownAmong(keys: string[]): Promise<string[]> {
    const unknown: string[] = [];
    const onMissing = (key: string) => unknown.push(key);
    for await (const _ of this.#lookUp(keys, { wildcards: "cautious", onMissing }));
    return unknown;
  }

  #lookUp(keys: string[], options: FetchOptions): AsyncIterable<Uint8Array> {
    return this.#source.streamByKey(keys, {
      ...options,
      namespace: this.#args.text("namespace"),
      wildcards: !this.#args.flag("literal") && options.wildcards,
      // One run's answers must all come from one state of the file.
      rebuild: !this.#printed && !this.missed,
      signal: this.#terminal.task.signal,
    });
  }

  async *#print(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.#printed = true;
      yield chunk;
    }
  }

  #miss(what: string): void {
    this.missed = true;
    this.#terminal.error(`not found in ${this.#args.positionals[0]}: ${what}`);
  }
}

import { DamagedIndexError, quote, StaleIndexError } from "../../core/errors.ts";
import { BioIndexedFile } from "../../indexed/bio_indexed_file.ts";
import { range } from "../../entries/store_reader.ts";
import { byIdOrAccession, type Fetch } from "../../indexed/by_id_or_accession.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { CONVERT_OPTIONS, converterFor } from "../convert_options.ts";
import { OUTPUT_OPTION } from "../output_option.ts";
import {
  isLocalData,
  NAMESPACE_OPTION,
  openOutputFor,
  openSource,
  type Source,
  SOURCE_OPTIONS,
} from "../source.ts";
import type { Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["get [OPTIONS] SOURCE [KEY...]"],
  about: `Prints entries in the order asked: as the file has them, or with --to in another format.
SOURCE is a data file, which is indexed on first use, or a store of any layout (EMBOSS: NAME.ent);
a data file or OBDA store may be a URL.
Without -n, a key is an id or, failing that, an accession with or without its version. In a key, *
stands for any text and ? for one character. Keys that are not found are named, the rest
are printed, and the exit status is 3.`,
  options: {
    "key-file": { short: "f", value: "FILE", help: "Read keys from here, one a line; - is stdin" },
    namespace: NAMESPACE_OPTION,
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
    if (!byKey) args.refuse(["namespace"], "with --at");

    if (!args.flag("to")) args.refuse(Object.keys(CONVERT_OPTIONS), "without --to");
    const convert = args.flag("to") ? await converterFor(args, terminal) : undefined;

    await using getter = new Getter(await openSource(path, args, terminal), args, terminal);
    const from = getter.source instanceof BioIndexedFile
      ? getter.source.fileFormat
      : args.text("format");
    if (convert && /^(table|mrtab|flat)$/i.test(from ?? "")) {
      args.refuse(["to"], `to a ${from} file`);
    }
    await using output = await openOutputFor(getter.source, args, terminal);
    async function* entries(): AsyncGenerator<Uint8Array> {
      if (!byKey) yield* getter.byNumber(ranges);
      if (keys.length > 0) yield* getter.byKey(keys);
      for (const file of args.all("key-file")) {
        const { readList } = await import("../key_file.ts");
        const batches = readList(file, (keys) => getter.unknownAmong(keys), terminal.task.signal);
        for await (const batch of batches) yield* getter.byKey(batch.toArray());
      }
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

class Getter {
  source: Source;
  missed = false;
  readonly #args: Arguments;
  readonly #terminal: Terminal;
  #mayRebuild: boolean;

  constructor(source: Source, args: Arguments, terminal: Terminal) {
    this.source = source;
    this.#args = args;
    this.#terminal = terminal;
    this.#mayRebuild = isLocalData(args.positionals[0]);
  }

  byKey(keys: string[]): AsyncIterable<Uint8Array> {
    return this.#fetch((miss) => this.#lookUp(keys, (key) => miss(quote(key) + hintFor(key))));
  }

  async unknownAmong(keys: string[]): Promise<Set<string>> {
    const unknown = new Set<string>();
    const entries = this.#fetch(() => {
      unknown.clear();
      return this.#lookUp(keys, (key) => unknown.add(key));
    });
    for await (const _ of entries);
    return unknown;
  }

  byNumber(ranges: Range[]): AsyncIterable<Uint8Array> {
    return this.#fetch((miss) => {
      const file = this.source;
      if (!(file instanceof BioIndexedFile)) {
        return this.#args.fail("--at needs a data file, since a database keeps no order");
      }
      const count = file.numEntries;
      const numbers = ranges.values().flatMap(([first, last]) => {
        const from = Math.max(first, count), to = last === Infinity ? first : last;
        if (from <= to) miss(`entry ${from}${to > from ? `-${to}` : ""} (it has ${count}, from 0)`);
        return range(first, Math.min(last + 1, count));
      });
      return file.streamByIndex(numbers, { signal: this.#terminal.task.signal });
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.source.close();
  }

  #lookUp(keys: string[], onMissing: (key: string) => void): AsyncIterable<Uint8Array> {
    const namespace = this.#args.text("namespace"), { signal } = this.#terminal.task;
    const fetch: Fetch = (keys, options) =>
      this.source.streamByKey(keys, { ...options, signal, wildcards: true });
    return namespace === undefined
      ? byIdOrAccession(fetch, keys, onMissing)
      : fetch(keys, { namespace, onMissing });
  }

  /** A fault that shows only on fetching is mended by a rebuild, if nothing is printed yet. */
  async *#fetch(
    start: (miss: (what: string) => void) => AsyncIterable<Uint8Array>,
  ): AsyncGenerator<Uint8Array> {
    const [path] = this.#args.positionals, misses: string[] = [];
    const report = () => {
      this.missed ||= misses.length > 0;
      for (const what of misses.splice(0)) this.#terminal.error(`not found in ${path}: ${what}`);
    };
    try {
      for await (const chunk of start((what) => misses.push(what))) {
        this.#mayRebuild = false;
        report();
        yield chunk;
      }
      report();
    } catch (error) {
      const mendable = error instanceof StaleIndexError || error instanceof DamagedIndexError;
      if (!mendable || !this.#mayRebuild || this.missed) throw error;
      this.#mayRebuild = false;
      await this.source.close();
      this.source = await openSource(path, this.#args, this.#terminal, "always");
      yield* this.#fetch(start);
    }
  }
}

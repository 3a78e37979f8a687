import { encodeText } from "../core/bytes.ts";
import { nameOf } from "../core/locations.ts";
import { checkOptions } from "../core/options.ts";
import { checkContent } from "../formats/registry.ts";
import { sam } from "../formats/sam/format.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import { readTextHeader } from "../formats/sam/reader.ts";
import { parseSamRecord, type SamRecord } from "../formats/sam/record.ts";
import { checkInput, type Input, isStream, peek, readData } from "../io/input.ts";
import { lookAhead } from "../io/look_ahead.ts";
import { checkIsText, isBam } from "../io/sniff.ts";
import {
  claimStream,
  READ_RULES,
  readEntries,
  type ReadOptions,
} from "../streaming/read_entries.ts";
import { RecordStream, refuseArguments } from "../streaming/record_stream.ts";
import { canBeReadAgain } from "./pipes.ts";

/** Options of {@link samread}. */
export interface SamReadOptions extends ReadOptions {
  /** Whether records have `tags`. Default: true. */
  tags?: boolean;
  /** Keeps only the records of the read group with this ID. Default: all records. */
  readGroup?: string;
}

/** The records of a SAM file, and its header. */
export interface SamStream extends RecordStream<SamRecord> {
  /** The header. It can be asked for before, while or after reading the records. */
  header(): Promise<SamHeader>;
}

/**
 * Streams the records of a SAM file, or of BAM as if it were. A string with a tab in it is taken as SAM text.
 *
 * @throws {ArgumentError} For an unknown or wrong option.
 * @throws {FormatError} While reading, with the number of a line that is not SAM.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { samread } from "@flatdex/flatdex";
 *
 * const [record] = await samread("r1\t0\tchr1\t7\t60\t2M\t*\t0\t0\tAC\tII\tNM:i:0").toArray();
 * assert.deepEqual([record.position, record.tags], [7, { NM: 0 }]);
 * ```
 */
export function samread(input: Input, options: SamReadOptions = {}): SamStream {
  checkOptions(options, { tags: "boolean", readGroup: "string", ...READ_RULES });
  if (typeof input === "string" && input.includes("\t")) input = encodeText(input);
  checkInput(input);
  return samRecordsIn(input, nameOf(input), options);
}

/** Like {@link samread}, for an input that messages call `path`. */
export function samRecordsIn(input: Input, path: string, options: SamReadOptions): SamStream {
  const { tags = true, readGroup } = options;
  let header: Promise<SamHeader> | undefined;
  const getHeader = () =>
    header ??= (async () => {
      // What is read of a pipe for its header must be kept for its records.
      if (!isStream(input) && !canBeReadAgain(input)) input = readData(input, path, options);
      return await lookAhead(input, (beginning) => readSamHeader(beginning, path, options));
    })();

  const select = (record: SamRecord): SamRecord | undefined => {
    if (readGroup !== undefined && record.tags!.RG !== readGroup) return undefined;
    if (!tags && record.tags) delete record.tags;
    return record;
  };
  const withTags = tags || readGroup !== undefined;
  const parse = (text: string) => select(parseSamRecord(text, withTags));
  const plan = (head: string) => ({ format: checkContent(sam, path, head), parse });
  const records = new RecordStream(async function* () {
    await getHeader();
    claimStream(input);
    const { head, whole } = await peek(readData(input, path, options));
    if (isBam(head)) {
      const { readBamAsSam } = await import("./bam_record.ts");
      for await (const batch of readBamAsSam({ path, head, whole }, withTags, options)) {
        yield batch.filter(select);
      }
      return;
    }
    for await (
      const batch of readEntries(whole, path, plan, { ...options, onProgress: undefined })
    ) {
      yield batch.filter((record) => record !== undefined);
    }
  }, { input: path });
  return Object.assign(records, {
    async header() {
      refuseArguments("header", arguments);
      return await getHeader();
    },
  });
}

async function readSamHeader(
  input: Input,
  path: string,
  { http, signal }: SamReadOptions,
): Promise<SamHeader> {
  const { head, whole } = await peek(readData(input, path, { http, signal, threads: 1 }));
  await using _whole = { [Symbol.asyncDispose]: async () => void await whole.return!() };
  if (isBam(head)) {
    const { streamOf } = await import("./stream.ts");
    await using stream = await streamOf({ path, head, whole }, {});
    return stream.header.parse(path);
  }
  checkIsText(head, path);
  return await readTextHeader(whole, path);
}

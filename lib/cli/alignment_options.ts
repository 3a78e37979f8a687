// What view, coverage and align share: regions, and filters by flag and mapping quality.
import { ArgumentError, NotFoundError, quote } from "../core/errors.ts";
import type { AlignmentFile } from "../alignments/alignment_file.ts";
import type { Stretch } from "../coverage/depth_windows.ts";
import { openAlignmentFile } from "../alignments/open_file.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { FLAGS } from "../kernels/bam.ts";
import { badRegion, parseRegion } from "../region.ts";
import type { Arguments, Option } from "./command.ts";
import type { Terminal } from "./terminal.ts";

/** samtools' names, from bit 0 up. */
const FLAG_NAMES =
  "PAIRED PROPER_PAIR UNMAP MUNMAP REVERSE MREVERSE READ1 READ2 SECONDARY QCFAIL DUP SUPPLEMENTARY"
    .split(" ");

export const ALIGNMENT_OPTIONS: Record<string, Option> = {
  "require-flags": {
    short: "f",
    value: "FLAGS",
    help: "Only reads with all of these: 3, 0x10 or PAIRED,READ1",
  },
  "exclude-flags": { short: "F", value: "FLAGS", help: "Only reads with none of these" },
  "min-MQ": { short: "q", value: "N", help: "Only reads with at least this mapping quality" },
  "index-dir": { value: "DIR", help: "Keep the index in this folder, not beside FILE" },
};

function flagsIn(args: Arguments, option: string): number {
  return args.all(option).flatMap((list) => list.split(",")).reduce((flags, text) => {
    const bit = FLAG_NAMES.indexOf(text.toUpperCase());
    const number = /^(0[0-7]*|[1-9]\d*|0x[\da-f]+)$/i.test(text)
      ? Number(text.replace(/^0(?=\d)/, "0o"))
      : NaN;
    if (bit >= 0 || number <= 0xffff) return flags | (bit >= 0 ? 1 << bit : number);
    return args.fail(
      `--${option} takes a number up to 65535 or names from ${FLAG_NAMES.join(", ")}, not ${
        quote(text)
      }`,
    );
  }, 0);
}

export type Filter = (batches: AsyncIterable<Batch>) => AsyncIterable<Batch>;

export function filterFor(args: Arguments): Filter {
  const required = flagsIn(args, "require-flags"), excluded = flagsIn(args, "exclude-flags");
  const quality = args.integer("min-MQ", 0) ?? 0;
  if (required + excluded + quality === 0) return (batches) => batches;
  return async function* (batches) {
    for await (const batch of batches) {
      batch.keep((row) => {
        const flags = batch.rows[row + FLAGS];
        return (flags & required) === required && !(flags & excluded) &&
          (flags >> 16 & 255) >= quality;
      });
      yield batch;
    }
  };
}

export async function openIndexed(args: Arguments, terminal: Terminal): Promise<AlignmentFile> {
  const [path] = args.positionals;
  args.refuseStandardInput([path]);
  const opening = openAlignmentFile(path, { ...terminal.task, indexDir: args.text("index-dir") });
  return await opening.finally(() => terminal.endTask());
}

/** Reads a region, or reports it and gives `undefined`. */
export function stretchFor(
  text: string,
  file: AlignmentFile,
  terminal: Terminal,
): Stretch | undefined {
  try {
    const { name, start = 1, end = Infinity } = parseRegion(text, file.header);
    if (end < start) throw badRegion(text, "its end comes before its start");
    return { reference: file.header.idOf(name)!, start: Math.max(0, start - 1), end };
  } catch (error) {
    if (!(error instanceof NotFoundError || error instanceof ArgumentError)) throw error;
    terminal.error(`${file.path}: ${error.message}`);
  }
}

// What view, coverage and align share: regions, and filters by flag and mapping quality.
import type { AlignmentFilter } from "../alignments/filter.ts";
import type { AlignmentFile } from "../alignments/handle.ts";
import type { AlignmentIndexOptions } from "../alignments/index/bam_sidecars.ts";
import { ArgumentError, NotFoundError, quote } from "../core/errors.ts";
import type { Region } from "../region.ts";
import type { Arguments, Option } from "./command.ts";
import { operandsOrPipe } from "./standard_input.ts";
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
  index: { value: "INDEX", help: "Use this index, by its path or its own URL" },
};

/** samtools' `-X`, under the name "customized-index". */
export const CUSTOM_INDEX_OPTION: Option = {
  short: "X",
  help: "The word after FILE is its index, as with --index",
};

/** Splits samtools' `FILE##idx##INDEX`. */
export function splitIndex(text: string): [path: string, index?: string] {
  const mark = "##idx##", at = text.indexOf(mark);
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + mark.length)];
}

/** FILE and the regions. An index that is named among them counts as given by `--index`. */
export function alignmentOperands(args: Arguments): string[] {
  const [first, ...rest] = operandsOrPipe(args, "FILE"), [path, joined] = splitIndex(first);
  if (joined !== undefined) args.add("index", joined);
  if (args.flag("customized-index")) {
    args.add("index", rest.shift() ?? args.fail("-X needs the index after FILE"));
  }
  if (args.all("index").length > 1) args.fail("The index is named twice");
  return [path, ...rest];
}

export function flagsIn(args: Arguments, option: string): number {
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

export function filterIn(args: Arguments): AlignmentFilter {
  return {
    requireFlags: flagsIn(args, "require-flags"),
    excludeFlags: flagsIn(args, "exclude-flags"),
    minMappingQuality: args.integer("min-MQ", 0),
  };
}

/** The library's options for where the index is. */
export function indexOptionsIn(args: Arguments): AlignmentIndexOptions {
  return { index: args.text("index"), indexDir: args.text("index-dir") };
}

export async function openAlignments(
  path: string,
  args: Arguments,
  terminal: Terminal,
): Promise<AlignmentFile> {
  args.refuseStandardInput([path]);
  const { AlignmentFile } = await import("../alignments/handle.ts");
  const opening = AlignmentFile.open(path, { ...terminal.task, ...indexOptionsIn(args) });
  return await opening.finally(() => terminal.endTask());
}

/** Reads a region, or reports it and gives `undefined`. */
export function regionFor(
  text: string,
  file: AlignmentFile,
  terminal: Terminal,
): Region | undefined {
  try {
    return file.parseRegion(text);
  } catch (error) {
    if (!(error instanceof NotFoundError || error instanceof ArgumentError)) throw error;
    terminal.error(`${file.path}: ${error.message}`);
  }
}

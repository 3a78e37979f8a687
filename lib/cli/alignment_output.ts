// How view and sort are told what to write, in samtools' spellings.
import type { AlignmentOutputOptions } from "../alignments/output_plan.ts";
import { quote } from "../core/errors.ts";
import { splitIndex } from "./alignment_options.ts";
import type { Arguments, Option } from "./command.ts";

export const WRITING_OPTIONS: Record<string, Option> = {
  "output-fmt": {
    short: "O",
    value: "FORMAT",
    choices: ["sam", "bam"],
    help: "sam or bam, or with a level of compression, bam,level=6",
  },
  uncompressed: { short: "u", help: "Write BAM without compressing it, for a pipe" },
  "write-index": { help: "Also write OUTPUT.csi; -o OUTPUT##idx##INDEX names the index" },
  "no-PG": { help: "Accepted as in samtools; no @PG line is ever added" },
};

/** The output's path, and the library's options for it. `level` is what other flags ask for. */
export function outputIn(args: Arguments, level?: number): [string, AlignmentOutputOptions] {
  const [path, indexPath] = splitIndex(args.text("output") ?? "-");
  if (indexPath !== undefined && !args.flag("write-index")) {
    args.fail("An output that names its index needs --write-index");
  }
  const text = args.text("output-fmt");
  const [isKnown, format, ownLevel] =
    /^(sam|bam)(?:,level=(\d))?$/.exec(text?.toLowerCase() ?? "") ?? [];
  if (text !== undefined && !isKnown) {
    args.fail(`--output-fmt must be bam or sam, with no setting but level, not ${quote(text)}`);
  }
  if (args.flag("uncompressed")) level = 0;
  return [path, {
    format: format as "sam" | "bam" | undefined,
    level: ownLevel === undefined ? level : +ownLevel,
    writeIndex: indexPath ?? args.flag("write-index"),
    overwrite: true,
  }];
}

// The options of "trim" and "filter" that say what to do to each read.
import { quote } from "../core/errors.ts";
import type { Criterion, Step, StepMethod, StepOptions } from "../trim_filter/criterion.ts";
import type { Arguments, Option } from "./command.ts";

export const METHODS_HELP = `Methods and thresholds:
  MaxNumberLowQualityBases N,Q   At most N bases may score below Q (the default: 0,10)
  MaxPercentLowQualityBases P,Q  At most P percent may score below Q (0,10)
  MeanQuality M                  The plain mean of the scores must be at least M (0)
  BasePositions A,B              Keep positions A to B (1,Inf)
  Termini A,B                    Remove A bases at the 5' end and B at the 3' end (0,0)
  MinLength N                    Drop reads of fewer than N bases (1)
  NextSeqTrim, QualityCutoff, MaxLength, MaxN, MaxExpectedErrors, MinReadQuality: as the options

Each --method begins a step with its own --threshold and --window-size, and all steps run in one
pass. The first three methods do what the command is named for, unless written as trim:NAME or
filter:NAME. The options from --nextseq-trim to --max-ee are those of cutadapt --no-indels, and
run in its order; those that trim come before any step that filters. With any of them, or
--min-read-quality, there is no default method.`;

export const STEP_OPTIONS: Record<string, Option> = {
  method: { value: "NAME", help: "One of the methods above, in any case; may repeat" },
  threshold: { value: "LIST", help: "Its number, or two with a comma" },
  "window-size": { value: "N", help: "Judge every run of N bases" },
  "nextseq-trim": { value: "Q", help: "As -q for the 3' end, with every G taken for a poor base" },
  "quality-cutoff": {
    short: "q",
    value: "[Q5,]Q3",
    help: "Trim the 3' end, or both ends, by BWA's running sum",
  },
  adapter: {
    short: "a",
    value: "SEQUENCE",
    help: "Cut at a 3' adapter: IUPAC codes, or illumina, nextera or smallrna; may repeat. " +
      "Of pairs, in the first mates",
  },
  "mate-adapter": { short: "A", value: "SEQUENCE", help: "The same for the second mates" },
  "error-rate": {
    short: "e",
    value: "E",
    help: "The share of an adapter that may differ or, from 1 on, the number (default: 0.1)",
  },
  errors: { value: "E", help: "As --error-rate", hidden: true },
  overlap: { short: "O", value: "N", help: "The fewest bases that match an adapter (default: 3)" },
  "no-indels": { help: "Adapters are always matched so", hidden: true },
  "minimum-length": { short: "m", value: "N[:N2]", help: "Drop shorter reads; N2 is for mate 2" },
  "maximum-length": { short: "M", value: "N[:N2]", help: "Drop longer reads" },
  "max-n": { value: "N", help: "Drop reads with more N; below 1, a share of the length" },
  "max-ee": { value: "E", help: "Drop reads with more expected errors" },
  "max-expected-errors": { value: "E", help: "As --max-ee", hidden: true },
  "min-read-quality": {
    value: "Q",
    help: "Drop reads whose mean error probability scores below Q, as seqkit seq -Q",
  },
};

/** The library's options for what the command line asks. `steps` is left out if it has none. */
export function stepOptions(args: Arguments): StepOptions & Criterion<never> {
  const number = (...names: string[]) => {
    const [name, text] = args.given.findLast(([name]) => names.includes(name)) ?? [];
    return text === undefined ? undefined : numberIn(args, name!, text);
  };
  const list = (name: string) => args.flag(name) ? args.all(name) : undefined;
  const cutoffs = args.text("quality-cutoff");
  const steps = listedSteps(args), hasMethod = args.flag("method");
  return {
    ...(hasMethod ? { steps } : steps[0] as Criterion<never>),
    nextSeqTrim: number("nextseq-trim"),
    qualityCutoff: cutoffs === undefined
      ? undefined
      : numbersIn(args, "quality-cutoff", cutoffs) as [number, number],
    adapters: list("adapter"),
    mateAdapters: list("mate-adapter"),
    errorRate: number("error-rate", "errors"),
    minOverlap: args.integer("overlap"),
    minLength: lengthLimit(args, "minimum-length", 0),
    maxLength: lengthLimit(args, "maximum-length", Infinity),
    maxN: number("max-n"),
    maxExpectedErrors: number("max-ee", "max-expected-errors"),
    minReadQuality: number("min-read-quality"),
  };
}

/** What precedes the first --method belongs to it. */
function listedSteps(args: Arguments): Step[] {
  const steps: Step[] = [{}], areSeveral = args.all("method").length > 1;
  for (const [name, text] of args.given) {
    if (name === "method" && steps.at(-1)!.method !== undefined) steps.push({});
    const step = steps.at(-1)!;
    if (name === "method") {
      const [, action, method] = /^(?:(trim|filter):)?(.*)/is.exec(text)!;
      step.method = method as StepMethod;
      step.action = action as Step["action"];
    } else if (name === "threshold" || name === "window-size") {
      if (areSeveral && step[name === "threshold" ? name : "windowSize"] !== undefined) {
        args.fail(`One step has --${name} twice; give each after its own --method`);
      }
      if (name === "threshold") step.threshold = numbersIn(args, name, text);
      else step.windowSize = windowSizeIn(args, text);
    }
  }
  return steps;
}

function windowSizeIn(args: Arguments, text: string): number {
  if (/^inf/i.test(text)) return Infinity;
  if (/^\d{1,15}$/.test(text) && Number(text) > 0) return Number(text);
  args.fail(`--window-size must be a whole number of 1 or more, not ${quote(text)}`);
}

/** `N`, or `N:N2` of which either may be left out for no limit. */
function lengthLimit(args: Arguments, name: string, none: number): StepOptions["minLength"] {
  const text = args.text(name);
  if (text === undefined || !text.includes(":")) return args.integer(name, 0);
  if (!/^\d*:\d*$/.test(text) || text === ":") {
    args.fail(`--${name} takes a length, or one for each mate with a colon, not ${quote(text)}`);
  }
  const [first, second] = text.split(":").map((part) => part === "" ? none : Number(part));
  return [first, second];
}

function numbersIn(args: Arguments, name: string, text: string): number[] {
  return text.split(",").map((part) => numberIn(args, name, part));
}

function numberIn(args: Arguments, name: string, text: string): number {
  if (/^inf(inity)?$/i.test(text)) return Infinity;
  if (text.trim() !== "" && !Number.isNaN(Number(text))) return Number(text);
  args.fail(`--${name} takes numbers, not ${quote(text)}`);
}

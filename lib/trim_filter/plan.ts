// Turns a call's options into its list of steps.
import { ArgumentError } from "../core/errors.ts";
import { checkOptions, checkValue, oneOf, POSITIVE_INTEGER, type Rule } from "../core/options.ts";
import { ENCODING } from "../streaming/encodings.ts";
import { adapterTable } from "./adapters.ts";
import type { AdapterOptions, Criterion, Step, StepMethod, StepOptions } from "./criterion.ts";
import { type Action, METHODS, type PlannedStep } from "./methods.ts";

export type PlanOptions = Criterion<StepMethod> & StepOptions;

const DEFAULT_METHOD = "MaxNumberLowQualityBases";
const NAMES = Object.keys(METHODS) as StepMethod[];
const QUALITY_METHODS = NAMES.filter((name) => METHODS[name].action === undefined);
/** What a call's one `method` may be, beside the quality methods. */
const OWN_METHODS = { trim: ["BasePositions", "Termini"], filter: ["MinLength"] };

const NUMBER: Rule = ["a number", (value) => typeof value === "number"];
const NUMBERS: Rule = [
  "a number or a list of numbers",
  (value) => [value].flat().every((n) => typeof n === "number"),
];
const SEQUENCES: Rule = [
  "a sequence or a list of sequences",
  (value) => [value].flat().every((one) => typeof one === "string"),
];
const WINDOW_SIZE: Rule = [
  "a positive integer or Infinity",
  (n) => n === Infinity || (Number.isInteger(n) && (n as number) > 0),
];
const ADAPTER_RULES: Record<keyof AdapterOptions, Rule> = {
  adapters: SEQUENCES,
  errorRate: ["a number of 0 or more", (n) => Number.isFinite(n) && (n as number) >= 0],
  minOverlap: POSITIVE_INTEGER,
};
const STEP_RULES: Record<keyof Step, Rule> = {
  method: oneOf(...NAMES),
  threshold: NUMBERS,
  windowSize: WINDOW_SIZE,
  action: oneOf("trim", "filter"),
  mate: ["1 or 2", (mate) => mate === 1 || mate === 2],
  ...ADAPTER_RULES,
};
const STEP_OPTION_RULES: Record<keyof StepOptions, Rule> = {
  steps: ["a list of one step or more", (steps) => Array.isArray(steps) && steps.length > 0],
  nextSeqTrim: NUMBER,
  qualityCutoff: NUMBERS,
  ...ADAPTER_RULES,
  mateAdapters: SEQUENCES,
  minLength: NUMBERS,
  maxLength: NUMBERS,
  maxN: NUMBER,
  maxExpectedErrors: NUMBER,
  minReadQuality: NUMBER,
};

export function planRules(action: Action): Record<keyof PlanOptions, Rule> {
  return {
    method: oneOf(...QUALITY_METHODS, ...OWN_METHODS[action]),
    threshold: NUMBERS,
    windowSize: WINDOW_SIZE,
    encoding: ENCODING,
    ...STEP_OPTION_RULES,
  };
}

/** Whether the call has more than one `method`'s worth of options. */
export function usesSteps(options: StepOptions): boolean {
  const names = Object.keys(STEP_OPTION_RULES) as (keyof StepOptions)[];
  return names.some((name) => options[name] !== undefined);
}

/** The steps of options that have passed {@link planRules}. `action` is the call's own. */
export function planSteps(action: Action, options: PlanOptions, hasPairs: boolean): PlannedStep[] {
  const plan = (steps: readonly Step[]) => steps.map((step) => planStep(step, action));
  const trims = plan(trimsOf(options, hasPairs)), filters = plan(filtersOf(options));
  const listed = plan(listedSteps(options, trims.length + filters.length > 0));
  const firstFilter = listed.findIndex((step) => step.action === "filter");
  const steps = listed.toSpliced(firstFilter < 0 ? listed.length : firstFilter, 0, ...trims);
  steps.push(...filters);
  const forMate = steps.find(({ mate }) => mate !== undefined);
  if (forMate && !hasPairs) {
    throw new ArgumentError(
      `${forMate.method} for one mate needs paired files or interleaved pairs`,
    );
  }
  return steps;
}

function listedSteps(options: PlanOptions, hasOthers: boolean): readonly Step[] {
  const { steps, method, threshold, windowSize } = options;
  const stray = (["method", "threshold", "windowSize"] as const)
    .find((name) => options[name] !== undefined);
  if (steps) {
    if (stray) throw new ArgumentError(`With steps, ${stray} belongs in one of them`);
    return steps;
  }
  if (method !== undefined || !hasOthers) return [{ method, threshold, windowSize }];
  if (!stray) return [];
  throw new ArgumentError(`${stray} needs a method, since other steps replace the default one`);
}

function trimsOf(options: StepOptions, hasPairs: boolean): Step[] {
  const { nextSeqTrim, qualityCutoff, adapters, mateAdapters, errorRate, minOverlap } = options;
  const steps: Step[] = [], search = { method: "Adapters", errorRate, minOverlap } as const;
  if (adapters === undefined && mateAdapters === undefined) {
    if (errorRate !== undefined) throw new ArgumentError("-e (errorRate) needs -a (adapters)");
    if (minOverlap !== undefined) throw new ArgumentError("-O (minOverlap) needs -a (adapters)");
  }
  if (nextSeqTrim !== undefined) steps.push({ method: "NextSeqTrim", threshold: nextSeqTrim });
  if (qualityCutoff !== undefined) {
    steps.push({ method: "QualityCutoff", threshold: qualityCutoff });
  }
  if (adapters !== undefined) steps.push({ ...search, adapters, mate: hasPairs ? 1 : undefined });
  if (mateAdapters !== undefined) steps.push({ ...search, adapters: mateAdapters, mate: 2 });
  return steps;
}

function filtersOf(options: StepOptions): Step[] {
  const thresholds = [
    ["MinLength", options.minLength],
    ["MaxLength", options.maxLength],
    ["MaxN", options.maxN],
    ["MaxExpectedErrors", options.maxExpectedErrors],
    ["MinReadQuality", options.minReadQuality],
  ] as const;
  return thresholds.flatMap(([method, threshold]): Step[] => {
    if (threshold === undefined) return [];
    if (typeof threshold === "number" || threshold.length !== 2) return [{ method, threshold }];
    return ([1, 2] as const).map((mate) => ({ method, threshold: threshold[mate - 1], mate }));
  });
}

function planStep(step: Step, callAction: Action): PlannedStep {
  checkValue("Each step", step, ["an object", () => typeof step === "object" && step !== null]);
  checkOptions(step, STEP_RULES);
  const spelt = step.method ?? (step.adapters === undefined ? DEFAULT_METHOD : "Adapters");
  const method = NAMES.find((name) => name.toLowerCase() === spelt.toLowerCase())!;
  const only = METHODS[method].action, asked = step.action?.toLowerCase() as Action | undefined;
  if (only && asked && asked !== only) throw new ArgumentError(`${method} can only ${only}`);
  const windowSize = step.windowSize === Infinity ? undefined : step.windowSize;
  if (only && windowSize !== undefined) {
    throw new ArgumentError(
      `A window size does not apply to ${method}, only to the quality methods`,
    );
  }
  const adapterOption = Object.keys(ADAPTER_RULES)
    .find((name) => step[name as keyof AdapterOptions] !== undefined);
  if (adapterOption && method !== "Adapters") {
    throw new ArgumentError(`${adapterOption} does not apply to ${method}, only to Adapters`);
  }
  return {
    method,
    action: only ?? asked ?? callAction,
    threshold: thresholdOf(method, step),
    windowSize,
    adapters: method === "Adapters" ? adapterTable(step) : undefined,
    mate: step.mate,
    isDefault: !only && (step.method === undefined || step.threshold === undefined),
  };
}

function thresholdOf(method: StepMethod, step: Step): number[] {
  const { usual, expected, tests } = METHODS[method], given = step.threshold ?? usual;
  if (given === undefined) throw new ArgumentError(`${method} needs a threshold: ${expected}`);
  const numbers = [given].flat();
  if (method === "QualityCutoff" && numbers.length === 1) numbers.unshift(0);
  checkValue(`The threshold of ${method}`, given, [
    expected,
    () => numbers.length === tests.length && tests.every((test, i) => test(numbers[i], numbers)),
  ]);
  return numbers;
}

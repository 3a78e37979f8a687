// Each method: the threshold that it takes, and the kernel call that carries it out.
import type { ReadQueue } from "../streaming/read_queue.ts";
import type { AdapterTable } from "./adapters.ts";
import type { StepMethod } from "./criterion.ts";
import { chanceTable, cutadaptChance, highestChanceFor, seqkitChance } from "./error_chances.ts";

export type Action = "trim" | "filter";

/** A step that has been checked, with its defaults filled in. */
export interface PlannedStep {
  method: StepMethod;
  action: Action;
  threshold: number[];
  windowSize?: number;
  adapters?: AdapterTable;
  mate?: 1 | 2;
  /** Whether the caller left the method or its threshold to the default. */
  isDefault: boolean;
}

interface Method {
  /** None for the quality methods, which can do either, and which alone take a window. */
  action?: Action;
  usual?: number[];
  /** What a threshold must be, and a test for each of its numbers. */
  expected: string;
  tests: ((value: number, all: number[]) => boolean)[];
  /** Gives the call that applies the step to the reads that are chosen in the queue. */
  prepare(step: PlannedStep, queue: ReadQueue): () => void;
}

const isCount = (n: number) => Number.isInteger(n) && n >= 0;
const isLimit = (n: number) => isCount(n) || n === Infinity;
const isAmount = (n: number) => n >= 0 && n < Infinity;
const isCutoff = (n: number) => isCount(n) && n <= 1000;

/** Longer than any read, and still a 32-bit number. */
const UNLIMITED = 2 ** 30;
const capped = (n: number) => Math.min(n, UNLIMITED);

/** See `setCriterion` in the kernel. */
interface Stretch {
  isMean?: boolean;
  weight?: number;
  perBase?: number;
  constant?: number;
  lowBelow: number;
}

function byStretch(step: PlannedStep, { kernel, scale }: ReadQueue, stretch: Stretch): () => void {
  const { isMean = false, weight = 1, perBase = 0, constant = 0, lowBelow } = stretch;
  const lowCharacter = Math.min(127, scale.zero + Math.ceil(lowBelow));
  const window = capped(step.windowSize ?? 0);
  return () => {
    kernel.setCriterion(isMean, weight, perBase, constant, lowCharacter, window);
    if (step.action === "trim") kernel.trimByQuality();
    else kernel.filterByQuality();
  };
}

function byErrors(queue: ReadQueue, most: number, perBase: boolean): () => void {
  const chances = queue.allocate(chanceTable(perBase ? seqkitChance : cutadaptChance));
  return () => queue.kernel.filterByErrors(chances, most, perBase);
}

export const METHODS: Record<StepMethod, Method> = {
  MaxNumberLowQualityBases: {
    usual: [0, 10],
    expected: "a whole number and a score",
    tests: [isCount, isAmount],
    prepare(step, queue) {
      const [constant, lowBelow] = step.threshold;
      return byStretch(step, queue, { constant, lowBelow });
    },
  },
  MaxPercentLowQualityBases: {
    usual: [0, 10],
    expected: "a percentage and a score",
    tests: [(percent) => percent >= 0 && percent <= 100, isAmount],
    prepare(step, queue) {
      const [perBase, lowBelow] = step.threshold;
      return byStretch(step, queue, { weight: 100, perBase, lowBelow });
    },
  },
  MeanQuality: {
    usual: [0],
    expected: "one score",
    tests: [isAmount],
    prepare(step, queue) {
      const [mean] = step.threshold;
      return byStretch(step, queue, { isMean: true, perBase: mean, lowBelow: mean });
    },
  },
  BasePositions: {
    action: "trim",
    usual: [1, Infinity],
    expected: "two positions from 1, the first not after the second",
    tests: [(from) => isCount(from) && from >= 1, (to, [from]) => isLimit(to) && to >= from],
    prepare: ({ threshold: [from, to] }, { kernel }) => () =>
      kernel.trimByPosition(capped(from - 1), 0, capped(to)),
  },
  Termini: {
    action: "trim",
    usual: [0, 0],
    expected: "two whole numbers",
    tests: [isCount, isCount],
    prepare: ({ threshold: [left, right] }, { kernel }) => () =>
      kernel.trimByPosition(capped(left), capped(right), UNLIMITED),
  },
  NextSeqTrim: {
    action: "trim",
    expected: "one whole score",
    tests: [isCutoff],
    prepare: ({ threshold: [cutoff] }, { kernel }) => () => kernel.trimDarkCycles(cutoff),
  },
  QualityCutoff: {
    action: "trim",
    expected: "a whole score for the 3' end, or one for each end",
    tests: [isCutoff, isCutoff],
    prepare: ({ threshold: [front, back] }, { kernel }) => () => kernel.trimByCutoff(front, back),
  },
  Adapters: {
    action: "trim",
    usual: [],
    expected: "left out",
    tests: [],
    prepare({ adapters }, queue) {
      const { bytes, sequences } = adapters!, address = queue.allocate(bytes);
      const longest = Math.max(...sequences.map(({ length }) => length));
      return () => queue.kernel.trimAdapters(address, sequences.length, longest);
    },
  },
  MinLength: {
    action: "filter",
    usual: [1],
    expected: "one whole number",
    tests: [isCount],
    prepare: ({ threshold: [least] }, { kernel }) => () =>
      kernel.filterByLength(capped(least), UNLIMITED),
  },
  MaxLength: {
    action: "filter",
    expected: "one whole number",
    tests: [isLimit],
    prepare: ({ threshold: [most] }, { kernel }) => () => kernel.filterByLength(0, capped(most)),
  },
  MaxN: {
    action: "filter",
    expected: "one count, or a share below 1",
    tests: [isAmount],
    prepare: ({ threshold: [most] }, { kernel }) => () => kernel.filterByN(most),
  },
  MaxExpectedErrors: {
    action: "filter",
    expected: "one number of 0 or more",
    tests: [isAmount],
    prepare: ({ threshold: [most] }, queue) => byErrors(queue, most, false),
  },
  MinReadQuality: {
    action: "filter",
    expected: "one score",
    tests: [isAmount],
    prepare: ({ threshold: [least] }, queue) => byErrors(queue, highestChanceFor(least), true),
  },
};

import { extendRuns, type Run } from "../alignments/indexed_alignments.ts";

/** Which records of a file an object shows, and at which indices. */
export interface Numbering {
  readonly count: number;
  numberAt(index: number): number;
  /** None, if the record is not shown; several, if a subset repeats it. */
  indicesOf(number: number): readonly number[];
}

/** The last of `count` items that passes a test, which all before it pass too; -1 if none does. */
export function lastPassing(count: number, test: (i: number) => boolean): number {
  let low = -1;
  for (let high = count - 1; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if (test(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function numberingOfRuns(runs: readonly Run[]): Numbering {
  let count = 0;
  const firstIndices: number[] = [];
  for (const [, length] of runs) {
    firstIndices.push(count);
    count += length;
  }
  return {
    count,
    numberAt(index) {
      const run = lastPassing(runs.length, (i) => firstIndices[i] <= index);
      return runs[run][0] + index - firstIndices[run];
    },
    indicesOf(number) {
      const run = lastPassing(runs.length, (i) => runs[i][0] <= number);
      if (run < 0 || number >= runs[run][0] + runs[run][1]) return [];
      return [firstIndices[run] + number - runs[run][0]];
    },
  };
}

export function numberingOfList(numbers: readonly number[]): Numbering {
  if (numbers.every((number, i) => i === 0 || number > numbers[i - 1])) {
    const runs: Run[] = [];
    for (const number of numbers) extendRuns(runs, number);
    return numberingOfRuns(runs);
  }
  let indices: Map<number, number[]> | undefined;
  return {
    count: numbers.length,
    numberAt: (index) => numbers[index],
    indicesOf(number) {
      indices ??= Map.groupBy(numbers.keys(), (i) => numbers[i]);
      return indices.get(number) ?? [];
    },
  };
}

// AssemblyScript. After a change, run `deno task kernels`.
// Call `choose` before each step: it says which reads the step works on.
// Memory: at least 4 pages.
export { trimAdapters } from "./reads/adapters";
export { trimByCutoff, trimByPosition, trimDarkCycles } from "./reads/ends";
export { filterByErrors, filterByLength, filterByN } from "./reads/filters";
export { setEncoding } from "./reads/scores";
export { filterByQuality, setCriterion, trimByQuality } from "./reads/stretches";
export { basesRemoved, choose, findStaleTags, readsChanged, tabulate, write } from "./reads/table";
export { tally } from "./reads/tally";

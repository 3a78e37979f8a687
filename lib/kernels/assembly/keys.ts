// AssemblyScript. After a change, run `deno task kernels`.
// Makes, sorts and merges the records of an index, and turns them into the rows of key files and
// back. Positions are addresses. Every function may read, and write, 64 bytes past its data.
// Memory: at least 1 page.
export { addEntries, farthest, longest } from "./keys/entries";
export { beginMerge, merge, resumeMerge, starved } from "./keys/merge";
export { widest } from "./keys/record";
export { numberRows, outcome, primaryRows, secondaryRows, stop, takeRows } from "./keys/rows";
export { beginSort, gather, gathered, listRecords, sortSome } from "./keys/sort";

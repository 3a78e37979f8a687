// AssemblyScript. After a change, run `deno task kernels`.
// Turns SAM lines into BAM records, as samtools encodes them. Positions are addresses. It may read
// and write 32 bytes past the end of its data.
// Memory: at least 1 page.
export { fault } from "./sam/cursor";
export { encodeLines, linesDone, recordsEnd } from "./sam/lines";
export { encode } from "./sam/record";
export { forgetReferences } from "./sam/references";

// AssemblyScript. After a change, run `deno task kernels`.
// Checks BAM records, lists them in a table, and prints them as SAM. Positions are addresses. It
// may read and write 32 bytes past the end of its data.
// Memory: at least 1 page.
export { tabulate } from "./bam/list";
export { print } from "./bam/print";
export { fault, stop } from "./bam/table";

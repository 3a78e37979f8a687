// The one door to the host. The npm build puts node.ts or browser.ts in the place of deno.ts.
export { runtime } from "./deno.ts";
export type { FileInfo, OpenFile, Reply, Signal, Sink, Thread, Writer } from "./types.ts";

// Stands in for node:zlib in the browser build.
export { crc32 } from "../../kernels/inflate.ts";

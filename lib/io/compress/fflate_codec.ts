// deno-lint-ignore no-import-prefix -- so that a script can import flatdex without its deno.json
import { type DeflateOptions, deflateSync } from "npm:fflate@^0.8.4";
import { crc32 } from "../../kernels/inflate.ts";
import type { Codec } from "./codec.ts";

export const codec: Codec = {
  crc32,
  deflateRawSync: (bytes, { level }) =>
    deflateSync(bytes, { level: level as DeflateOptions["level"] }),
};

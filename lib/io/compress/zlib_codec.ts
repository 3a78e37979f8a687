import { crc32, deflateRawSync } from "node:zlib";
import type { Codec } from "./codec.ts";

export const codec: Codec = { builtIn: "node:zlib", crc32, deflateRawSync };

import { type ByteSource, readChunks } from "./files.ts";
import { yieldToEvents } from "./options.ts";

export type Crc32 = (bytes: Uint8Array, previous: number) => number;

/** Loads the kernel only when a checksum is needed, since a plain lookup needs none. */
export async function loadCrc32(): Promise<Crc32> {
  return (await import("../kernels/inflate.ts")).crc32;
}

export async function checksumOf(source: ByteSource, signal?: AbortSignal): Promise<number> {
  const crc32 = await loadCrc32();
  let checksum = 0;
  for await (const chunk of readChunks(source)) {
    checksum = crc32(chunk, checksum);
    await yieldToEvents(signal);
  }
  return checksum;
}

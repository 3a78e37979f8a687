import {
  BAD_BLOCK,
  BAD_END,
  BAD_HEADER,
  BAD_SUM,
  inflate,
  type Inflated,
  NEEDS_INPUT,
} from "../../kernels/inflate.ts";
import { blockSizeAt, dataSizeBefore } from "./bgzf_block.ts";
import { BAD_CHECKSUM, BadData, corrupt, TRUNCATED } from "./codec.ts";

/** Throws what the kernel found wrong, if anything. */
export function checkOutcome(outcome: number): void {
  if (outcome === BAD_HEADER) throw corrupt("a gzip header is not valid");
  if (outcome === BAD_BLOCK) throw corrupt("a block does not inflate");
  if (outcome === BAD_SUM) throw new BadData(BAD_CHECKSUM);
  if (outcome === BAD_END) throw corrupt("it goes on after its end");
}

/** Throws unless a run of BGZF blocks, whose trailers promise `size` bytes, gave just that. */
export function checkBlocks({ outcome, data, isBetweenMembers }: Inflated, size: number): void {
  checkOutcome(outcome);
  if (outcome !== NEEDS_INPUT || !isBetweenMembers || data.length !== size) {
    throw corrupt("a block does not inflate to its stated length");
  }
}

/** The data of a run of whole BGZF blocks, checked. They last until the next call. */
export function inflateBlocks(bytes: Uint8Array): Uint8Array {
  let size = 0;
  for (let at = 0; at < bytes.length;) {
    const length = blockSizeAt(bytes, at);
    if (length === 0) throw corrupt("no BGZF block begins where one should");
    at += length;
    if (at > bytes.length) throw new BadData(TRUNCATED);
    size += dataSizeBefore(bytes, at);
  }
  // With no room to spare, the kernel would stop before the last trailer.
  const inflated = inflate(bytes, size + 1);
  checkBlocks(inflated, size);
  return inflated.data;
}

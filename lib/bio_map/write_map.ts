import { encodeText } from "../core/bytes.ts";
import { type SortOptions, writeSorted } from "../alignments/sort.ts";
import { sniff, streamOf } from "../alignments/stream.ts";
import { joinLines, referenceLine } from "../formats/bam/header.ts";
import { type Alignment, stopOf } from "./alignment.ts";
import type { Catalog } from "./catalog.ts";
import { mateReferenceOf, toLine } from "./conversions.ts";

/** Writes SAM or BAM by reference and start; reads at one place keep their order. */
export async function writeAlignments(
  batches: () => AsyncIterable<Alignment[]>,
  catalog: Catalog,
  path: string,
  options: SortOptions,
): Promise<void> {
  const header = await headerFor(batches(), catalog);
  async function* text(index = 0) {
    yield header;
    for await (const reads of batches()) {
      yield encodeText(reads.map((read) => `${toLine(read, index++)}\n`).join(""));
    }
  }
  await using stream = await streamOf(
    { ...await sniff(text(), {}), path: `the reads for ${path}` },
    options,
  );
  await writeSorted(stream, path, 0, options);
}

/** Lists the dictionary and the references of mates. An unknown length is the largest stop. */
async function headerFor(
  batches: AsyncIterable<Alignment[]>,
  catalog: Catalog,
): Promise<Uint8Array> {
  const reaches = new Map(catalog.names.map((name) => [name, 1]));
  const reach = (name = "*", position = 1) => {
    if (name !== "*" && name !== "=") reaches.set(name, Math.max(reaches.get(name) ?? 1, position));
  };
  for await (const reads of batches) {
    for (const read of reads) {
      reach(read.reference, read.start && stopOf(read));
      reach(mateReferenceOf(read), read.matePosition);
    }
  }
  const lines = catalog.lines();
  const declarations = new Map(
    lines.filter((line) => line.startsWith("@SQ")).map((
      line,
    ) => [/\tSN:([^\t]*)/.exec(line)?.[1], line]),
  );
  return joinLines([
    lines.find((line) => line.startsWith("@HD")) ?? "@HD\tVN:1.6",
    ...Array.from(
      reaches,
      ([name, stop]) =>
        declarations.get(name) ??
          referenceLine({ name, length: catalog.lengthOf(name) ?? stop }),
    ),
    ...lines.filter((line) => !/^@(HD|SQ)/.test(line)),
  ]);
}

import { ArgumentError } from "../core/errors.ts";
import { nameOf } from "../core/locations.ts";
import type { BioRead } from "../bio_read/bio_read.ts";
import type { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import { checkInput, type Input, isStream } from "../io/input.ts";

/** FASTQ as a path, URL, bytes or stream, or the reads of an object or of a subset of one. */
export type ReadSource = Input | BioIndexedFile | BioRead;

export interface OpenedSource {
  input: Input;
  /** What messages call it. */
  name: string;
  /** The file that it comes from, if any. */
  path?: string;
  /** The index that it is read through, if any. */
  index?: string;
}

export async function openReadSource(source: ReadSource): Promise<OpenedSource> {
  // By shape, so that a job on a path loads neither class.
  if (typeof source === "object" && source !== null && "streamByIndex" in source) {
    const { fileFormat, inputFile, indexFile, numEntries } = source, path = nameOf(inputFile);
    const { formatNamed } = await import("../formats/registry.ts");
    if (!formatNamed(fileFormat)?.feedsReadKernels) {
      throw new ArgumentError(`${path} is ${fileFormat}, not FASTQ`);
    }
    return {
      input: source.streamByIndex(Array(numEntries).keys()),
      name: path,
      path,
      index: indexFile,
    };
  }
  if (typeof source === "object" && source !== null && "nSeqs" in source) {
    const { formatReads } = await import("../bio_read/format_reads.ts");
    const path = source.sourceFile && nameOf(source.sourceFile);
    return { input: formatReads(source.batches(), "fastq"), name: path ?? "<reads>", path };
  }
  checkInput(source);
  if (isStream(source)) (await import("../streaming/read_entries.ts")).claimStream(source);
  const name = nameOf(source),
    isPath = (typeof source === "string" && source !== "/dev/stdin") || source instanceof URL;
  return { input: source, name, path: isPath ? name : undefined };
}

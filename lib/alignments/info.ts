import { basename, dirname } from "node:path";
import { resolvePath } from "../core/files.ts";
import { requestsFor } from "../core/http_options.ts";
import { isUrl, LOCATION, locationOf } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  HTTP_RULE,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import { openStored, type RemoteOptions } from "../io/locations.ts";
import { REFERENCE, ROW } from "../kernels/bam.ts";

/** Options of {@link baminfo} and {@link saminfo}. Either of the first two reads the file through. */
export interface AlignmentInfoOptions extends TaskOptions, RemoteOptions {
  /** Adds `numReads`. Default: false. */
  numOfReads?: boolean;
  /** Adds `scannedDictionary` and `scannedDictionaryCount`. Default: false. */
  scanDictionary?: boolean;
}

/** A SAM or BAM file, and the sections that its header has. */
export interface AlignmentInfo extends SamHeader {
  /** The file's name without its folder. */
  filename: string;
  /** That folder, as an absolute path or a URL. */
  filePath: string;
  /** In bytes, as stored. */
  fileSize: number;
  /** When a local file was last changed. */
  fileModDate?: Date;
  /** The number of records. */
  numReads?: number;
  /** The references that records lie on, in order of first appearance. */
  scannedDictionary?: string[];
  /** The records on each of those, unmapped ones included. */
  scannedDictionaryCount?: number[];
}

/**
 * Describes a BAM file. It goes by content, so SAM does as well.
 *
 * @throws {FormatError} If the file is neither, or is damaged.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { baminfo } from "@flatdex/flatdex";
 *
 * const info = await baminfo("testdata/store-v1/aligned.bam", { numOfReads: true });
 * assert.equal(info.numReads, 25);
 * ```
 */
export async function baminfo(
  file: string | URL,
  options: AlignmentInfoOptions = {},
): Promise<AlignmentInfo> {
  checkValue("The file", file, LOCATION);
  checkOptions(options, {
    numOfReads: "boolean",
    scanDictionary: "boolean",
    http: HTTP_RULE,
    ...TASK_RULES,
  });
  using requests = requestsFor(options);
  const location = locationOf(file), source = await openStored(location, requests.http);
  source.close();
  const { openStream } = await import("./stream.ts");
  await using stream = await openStream(location, options);
  const { path, header } = stream, counts = new Map<number, number>();
  const info: AlignmentInfo = {
    filename: basename(path),
    filePath: dirname(isUrl(path) ? path : resolvePath(path)),
    fileSize: source.size,
    ...(source.stamp && { fileModDate: new Date(source.stamp.mtime) }),
    ...header.parse(path),
  };
  if (!options.numOfReads && !options.scanDictionary) return info;
  let total = 0;
  for await (const { rows, count } of stream.batches) {
    total += count;
    for (let row = REFERENCE; row < count * ROW; row += ROW) {
      if (rows[row] >= 0) counts.set(rows[row], (counts.get(rows[row]) ?? 0) + 1);
    }
  }
  if (options.numOfReads) info.numReads = total;
  if (options.scanDictionary) {
    info.scannedDictionary = [...counts.keys()].map((id) => header.nameOf(id));
    info.scannedDictionaryCount = [...counts.values()];
  }
  return info;
}

/**
 * Describes a SAM file. It goes by content, so BAM does as well.
 *
 * @throws {FormatError} If the file is neither, or is damaged.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { saminfo } from "@flatdex/flatdex";
 *
 * const { sequenceDictionary } = await saminfo("testdata/aligned.sam");
 * assert.deepEqual(sequenceDictionary?.[0], { name: "chr1", length: 400 });
 * ```
 */
export function saminfo(
  file: string | URL,
  options?: AlignmentInfoOptions,
): Promise<AlignmentInfo> {
  return baminfo(file, options);
}

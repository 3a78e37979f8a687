// Which paths may be written to. Every command and library call asks here, before it writes.
import { basename, dirname, isAbsolute, normalize, sep } from "node:path";
import { ArgumentError } from "./errors.ts";
import { attempt, ioError, isLink, realPath, statIfPresent } from "./files.ts";
import { isUrl, locationOf, nameOf } from "./locations.ts";
import { checkCompressionName, checkFormatName, isSidecarName } from "./output_names.ts";
import { type FileInfo, runtime } from "./runtime/mod.ts";
import { announceOutput } from "./temporary_files.ts";

export interface OutputChecks {
  /**
   * All that the job reads. Streams, bytes and URLs are passed over. Indexes beside an input count
   * without being listed.
   */
  inputs?: Iterable<unknown>;
  /** Whether a file that is there may be replaced. Default: true. */
  overwrite?: boolean;
  /**
   * What the outputs are, if not data in a format of ours: `"index"` may replace an input's index,
   * and `"bytes"`, which the caller has chosen, may be named for any format.
   */
  holding?: "index" | "bytes";
}

/** As many as Linux follows. */
const MOST_LINKS = 40;
const WRITE_BITS = 0o222;

/** Such a path may be a link to a file that the shell has open, which must not be replaced. */
export function isDescriptor(path: string): boolean {
  return path === "-" || /^\/(dev\/(std(in|out|err)$|fd\/)|proc\/[^/]+\/fd\/)/.test(path);
}

export function isStandardOutput(path: string): boolean {
  return ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].includes(path);
}

/**
 * Refuses the outputs of one job if two are one file, or if one is an input or an input's index,
 * cannot be written, or has a name that promises what we do not write.
 */
export function checkOutputs(
  outputs: Iterable<string>,
  { inputs = [], overwrite = true, holding }: OutputChecks = {},
): void {
  const written = new Map<string, string>();
  for (const path of outputs) {
    if (isUrl(path)) {
      throw new ArgumentError(`Cannot write ${nameOf(path)}: an output must be a local file`);
    }
    checkCompressionName(path);
    if (holding !== "bytes") checkFormatName(path);
    announceOutput("outputPlanned", path);
    const identity = identityOf(path);
    if (identity === undefined) continue;
    const earlier = written.get(identity);
    if (earlier !== undefined) {
      const names = earlier === path ? path : `${earlier} and ${path}`;
      throw new ArgumentError(`Two outputs would be the same file, ${names}`, { path });
    }
    written.set(identity, path);
  }
  const files = [...written.values()].filter((path) => !isDescriptor(path));
  if (files.length === 0) return;
  const read = localPaths(inputs);
  for (const input of read) {
    const path = written.get(identityOf(input) ?? "");
    if (path !== undefined && statIfPresent(path)?.isFile) {
      throw new ArgumentError(`The output ${path} is also an input`, { path });
    }
  }
  for (const path of files) {
    if (holding !== "index") checkIsNoIndex(path, read);
    checkWritable(path, overwrite);
  }
}

/** Refuses a path that cannot take a new file, or has one that must not be replaced. */
export function checkWritable(path: string, overwrite: boolean): void {
  const existing = statIfPresent(path);
  if (existing?.isDirectory) throw ioError("write", path, "it is a folder");
  if (!existing) {
    const target = targetOf(path);
    const hasFolder = !path.endsWith("/") && statIfPresent(dirname(target))?.isDirectory;
    if (!hasFolder) throw ioError("write", path, "there is no such folder");
  }
  if (!existing?.isFile) return;
  if (!overwrite) {
    throw ioError("write", path, "it exists. Replace it with --overwrite (overwrite)");
  }
  checkUnprotected(path, existing);
}

/** A rename asks only for the right to write the folder, so the file's own is tried here. */
function checkUnprotected(path: string, { mode }: FileInfo): void {
  // An index follows its data, whichever colleague made it, unless nobody at all may write it.
  if (isSidecarName(path) && (mode ?? WRITE_BITS) & WRITE_BITS) return;
  attempt("write", path, () => runtime.open(path, "update").close());
}

/** The file that the shell's `>` would write: links are followed, even to a file yet to be made. */
export function targetOf(path: string): string {
  let target = path;
  for (let links = 0; isLink(target); links++) {
    if (links === MOST_LINKS) throw ioError("write", path, "its links form a loop");
    const to = attempt("write", path, () => runtime.readLink(target));
    // Not joined, which would undo ".." without regard to linked folders.
    target = isAbsolute(to) ? to : dirname(target) + sep + to;
  }
  return resolved(target);
}

/** Whether a job that may replace its own input is to do so. */
export function isInPlace(output: string, input: unknown): boolean {
  return !isDescriptor(output) &&
    localPaths([input]).some((path) => resolved(path) === resolved(output));
}

/** Refuses what is, or would be taken for, an index of one of `inputs`. */
function checkIsNoIndex(path: string, inputs: string[]): void {
  const owners = new Set([path, targetOf(path)].flatMap(possibleOwners));
  if (owners.size === 0) return;
  const input = inputs.find((input) => owners.has(resolved(input)));
  if (input === undefined) return;
  const message = `The output ${path} is also an input: it belongs to the index of ${input}`;
  throw new ArgumentError(message, { path });
}

/** The real paths of the data files that an index file of this name would belong to. */
function possibleOwners(path: string): string[] {
  const folder = dirname(path), stem = path.replace(/\.\w+$/, "");
  const owners = isSidecarName(path) ? [stem] : [];
  if (/\.(bai|csi)$/.test(path)) owners.push(`${stem}.bam`);
  if (folder.endsWith(".idx") && /\.(dat|key|index)$/.test(basename(path))) {
    owners.push(folder, folder.slice(0, -".idx".length));
  }
  return owners.map(resolved);
}

function localPaths(inputs: Iterable<unknown>): string[] {
  return Array.from(inputs)
    .filter((input) => typeof input === "string" || input instanceof URL)
    .map((input) => locationOf(input))
    .filter((location) => !isUrl(location) && !isDescriptor(location));
}

/** The same for all names of a file. A device such as /dev/null, which many may share, has none. */
function identityOf(path: string): string | undefined {
  if (isDescriptor(path)) return isStandardOutput(path) ? "-" : path;
  const info = statIfPresent(path);
  if (!info) return targetOf(path);
  if (info.isCharDevice) return undefined;
  // A number too large to be exact could be that of two files.
  const hasNumber = Number.isSafeInteger(info.ino) && info.ino !== 0;
  return hasNumber ? `${info.dev} ${info.ino}` : resolved(path);
}

/** The real path, or the given one in a working folder whose name the host cannot spell. */
function resolved(path: string): string {
  try {
    return realPath(path);
  } catch {
    return normalize(path);
  }
}

// Which paths may be written to. Every command and library call asks here, before it writes.
import { dirname } from "node:path";
import { ArgumentError } from "./errors.ts";
import { ioError, realPath, statIfPresent } from "./files.ts";
import { isUrl, locationOf } from "./locations.ts";

export interface OutputChecks {
  /** All that the job reads, indexes included. Streams, bytes and URLs are passed over. */
  inputs?: Iterable<unknown>;
  /** Whether a file that is there may be replaced. Default: true. */
  overwrite?: boolean;
}

/** Such a path may be a link to a file that the shell has open, which must not be replaced. */
export function isDescriptor(path: string): boolean {
  return path === "-" || /^\/(dev\/(std(in|out|err)$|fd\/)|proc\/[^/]+\/fd\/)/.test(path);
}

/** Refuses the outputs of one job if two are one file, or one is an input or cannot be written. */
export function checkOutputs(
  outputs: Iterable<string>,
  { inputs = [], overwrite = true }: OutputChecks = {},
): void {
  const written = new Map<string, string>();
  for (const path of outputs) {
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
  for (const input of localPaths(inputs)) {
    const path = written.get(identityOf(input) ?? "");
    if (path !== undefined && statIfPresent(path)?.isFile) {
      throw new ArgumentError(`The output ${path} is also an input`, { path });
    }
  }
  for (const path of files) checkWritable(path, overwrite);
}

/** Refuses a path that cannot take a new file, or has one that must not be replaced. */
export function checkWritable(path: string, overwrite: boolean): void {
  const existing = statIfPresent(path);
  if (existing?.isDirectory) throw ioError("write", path, "it is a folder");
  if (!existing && !statIfPresent(dirname(path))?.isDirectory) {
    throw ioError("write", path, "there is no such folder");
  }
  if (existing?.isFile && !overwrite) {
    throw ioError("write", path, "it exists. Replace it with --overwrite (overwrite)");
  }
}

function localPaths(inputs: Iterable<unknown>): string[] {
  return Array.from(inputs)
    .filter((input) => typeof input === "string" || input instanceof URL)
    .map((input) => locationOf(input))
    .filter((location) => !isUrl(location) && !isDescriptor(location));
}

/** The same for all names of a file. A device such as /dev/null, which many may share, has none. */
function identityOf(path: string): string | undefined {
  if (isDescriptor(path)) return ["/dev/stdout", "/dev/fd/1"].includes(path) ? "-" : path;
  const info = statIfPresent(path);
  return info && !info.isFile && !info.isDirectory ? undefined : realPath(path);
}

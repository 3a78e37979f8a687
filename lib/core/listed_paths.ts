// Paths as an index records them. One that was built on Windows may be read anywhere, and the reverse.
import { relative, sep } from "node:path";

/** What differs between systems: node:path, or its `win32` or `posix`. */
interface System {
  relative(from: string, to: string): string;
  sep: string;
}

const HOST: System = { relative, sep };

/** The way from a store's folder to a file, with slashes on every system. */
export function relativeTo(folder: string, file: string, system: System = HOST): string {
  return system.relative(folder, file).replaceAll(system.sep, "/");
}

/**
 * A recorded path with slashes. A backslash may be part of a name, except on Windows or if the
 * file's `fullPath` shows that it was recorded there.
 */
export function withSlashes(listed: string, fullPath = listed, system: System = HOST): string {
  const isFromWindows = system.sep === "\\" || /^([a-z]:[\\/]|\\\\)/i.test(fullPath);
  return isFromWindows ? listed.replaceAll("\\", "/") : listed;
}

/** The names of a recorded path's folders and file, without a drive. */
export function stepsOf(listed: string, system: System = HOST): string[] {
  const steps = withSlashes(listed, listed, system).replace(/^[a-z]:\//i, "").split("/");
  return steps.filter((step) => step !== "");
}

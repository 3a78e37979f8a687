// Under Deno's permissions, even looking for a file that is not there prompts the user or fails.
import { isUrl } from "./locations.ts";
import { runtime } from "./runtime/mod.ts";

/** Whether a file that the call can do without may be looked for. It never prompts. */
export function mayRead(location: string): boolean {
  return isUrl(location) || runtime.isGranted("read", location);
}

/** Whether a file that the call can do without may be written. It never prompts. */
export function mayWrite(path: string): boolean {
  return runtime.isGranted("write", path);
}

/**
 * The places to try for a file that is needed: those that may be read, then the others, so that
 * permission is asked for only if no permitted place has the file.
 */
export function permittedFirst(locations: string[]): string[] {
  const permitted = locations.filter(mayRead);
  return [...permitted, ...locations.filter((location) => !permitted.includes(location))];
}

import { statIfPresent } from "../core/files.ts";
import { isUrl, locationOf } from "../core/locations.ts";
import { type Input, isStream } from "../io/input.ts";

/** False for a stream, and for the path of a pipe. */
export function canBeReadAgain(input: Input): boolean {
  if (input instanceof Uint8Array) return true;
  if (isStream(input)) return false;
  const location = locationOf(input);
  if (location === "/dev/stdin") return false;
  return isUrl(location) || (statIfPresent(location)?.isFile ?? true);
}

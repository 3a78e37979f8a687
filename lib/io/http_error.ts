import { IoError } from "../core/errors.ts";
import { displayUrl } from "../core/secrets.ts";

export function httpError(url: string, reason: string, cause?: unknown): IoError {
  const path = displayUrl(url);
  return new IoError(`Cannot read ${path}: ${reason}`, { path }, { cause });
}

import { IoError } from "../core/errors.ts";
import type { HttpOptions } from "../core/http_options.ts";
import { HTTP_RULE } from "../core/options.ts";
import { displayUrl } from "../core/secrets.ts";

export { displayUrl, HTTP_RULE, type HttpOptions };

export function httpError(url: string, reason: string, cause?: unknown): IoError {
  const path = displayUrl(url);
  return new IoError(`Cannot read ${path}: ${reason}`, { path }, { cause });
}

// A location is a local path or an HTTP(S) URL, as text. Public calls also take `URL` objects.
import { sep } from "node:path";
import { ArgumentError, IoError, quote } from "./errors.ts";
import { checkValue, listOf, type Rule } from "./options.ts";
import { displayUrl, hasScheme } from "./secrets.ts";

export { displayUrl };

/** The rule for an argument or option that {@link locationOf} takes. */
export const LOCATION: Rule = [
  "a path or URL",
  (value) => value instanceof URL || (typeof value === "string" && value !== ""),
];

/** The same for a place that is written to, and so cannot be on a web server. */
export const LOCAL_PATH: Rule = [
  "a local path",
  (value) =>
    value instanceof URL
      ? value.protocol === "file:"
      : typeof value === "string" && value !== "" && !isUrl(value),
];

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** A path or URL as text. A `file:` URL, be it an object or text, becomes its path. */
export function locationOf(place: string | URL): string;
export function locationOf(place: string | URL | undefined): string | undefined;
export function locationOf(place: string | URL | undefined): string | undefined {
  const text = place instanceof URL ? place.href : place;
  if (text === undefined) return undefined;
  if (/^file:\/\//i.test(text)) return pathOfFileUrl(parseUrl(text));
  if (place instanceof URL && !isUrl(text)) throw schemeError(text);
  checkScheme(text);
  return text;
}

/** Refuses a URL such as `s3://` or `ftp://`, which would otherwise pass for a missing file. */
export function checkScheme(location: string): void {
  if (hasScheme(location) && !/^(https?|file):/i.test(location)) throw schemeError(location);
}

function schemeError(url: string): IoError {
  const scheme = url.slice(0, url.indexOf(":")).toLowerCase();
  const remedy = ["s3", "gs", "az"].includes(scheme)
    ? "Give the object's https:// URL, signed if it is private"
    : "Give an https:// URL, or download the file";
  const path = hasScheme(url) ? displayUrl(url) : `a ${scheme}: URL`;
  return new IoError(`Cannot use ${path}: ${scheme}:// is not supported. ${remedy}`, { path });
}

/** Checks the argument that messages call `name`, and gives its location. */
export function toLocation(name: string, place: string | URL, rule: Rule = LOCATION): string {
  checkValue(name, place, rule);
  return locationOf(place);
}

/** The same for one place or any iterable of them. */
export function toLocations(
  name: string,
  places: string | URL | Iterable<string | URL>,
  rule: Rule = LOCATION,
): string[] {
  const list = listOf(places);
  return Array.from(
    list,
    (place, i) => toLocation(list === places ? `${name}[${i}]` : name, place, rule),
  );
}

/** `fileURLToPath` of node:url, which browsers lack and which would add to start-up. */
export function pathOfFileUrl(url: URL, separator: string = sep): string {
  const refuse = (reason: string) =>
    new ArgumentError(`${quote(displayUrl(url.href))} is not a local path: ${reason}`);
  const onWindows = separator === "\\";
  if ((onWindows ? /%2f|%5c/i : /%2f/i).test(url.pathname)) throw refuse("a name holds a slash");
  let path: string;
  try {
    path = decodeURIComponent(url.pathname.replace(/%(?![\da-f]{2})/gi, "%25"));
  } catch {
    throw refuse("it is not UTF-8");
  }
  if (!onWindows) {
    if (url.hostname !== "") throw refuse("it names a host");
    return path;
  }
  path = path.replaceAll("/", "\\");
  if (url.hostname !== "") return `\\\\${url.hostname}${path}`;
  if (!/^\\[a-z]:/i.test(path)) throw refuse("it names no drive");
  return path.slice(1);
}

export function parseUrl(location: string): URL {
  if (URL.canParse(location)) return new URL(location);
  const hint = location.includes("@") ? '. In a password, write "/?#" as "%2F%3F%23"' : "";
  throw new ArgumentError(`${quote(displayUrl(location))} is not a valid URL${hint}`);
}

/** The location of a companion file, such as a `.fai`. In a URL the suffix precedes any query. */
export function withSuffix(location: string, suffix: string): string {
  if (!isUrl(location)) return location + suffix;
  const url = parseUrl(location);
  url.pathname += suffix;
  return url.href;
}

/** What messages call an input: a location, or bytes or a stream, which have no name. */
export function nameOf(input: string | URL | Uint8Array | AsyncIterable<Uint8Array>): string {
  if (typeof input !== "string" && !(input instanceof URL)) return "<input>";
  const location = locationOf(input);
  if (location === "/dev/stdin") return "standard input";
  return isUrl(location) ? displayUrl(location) : location;
}

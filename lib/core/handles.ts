// What all handles (open files, stores and the like) do for a script that meets them.
import { ArgumentError } from "./errors.ts";

/** The method that `console.log` calls, on Deno and on Node. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** A list longer than this is cut. */
const MOST_SHOWN = 8;

/**
 * The text of a handle for `console.log`, such as `FaFile { path: "a.fa", count: 3 }`. Fields that
 * are undefined are left out. Pass locations through `nameOf`, which drops a URL's secrets.
 */
export function showHandle(name: string, fields: Record<string, unknown>): string {
  const parts = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([field, value]) => `${field}: ${show(value)}`);
  const line = `${name} { ${parts.join(", ")} }`;
  return line.length <= 80 ? line : `${name} {\n  ${parts.join(",\n  ")}\n}`;
}

function show(value: unknown): string {
  if (!Array.isArray(value)) {
    return typeof value === "string" || typeof value === "object"
      ? JSON.stringify(value)
      : String(value);
  }
  const items = value.slice(0, MOST_SHOWN).map(show);
  if (value.length > MOST_SHOWN) items.push(`... ${value.length - MOST_SHOWN} more`);
  return `[${items.join(", ")}]`;
}

/**
 * For a private constructor, which `deno run` lets a script call all the same. `isOurs` says whether
 * the arguments are what the class's own code passes, and `opener` is the call to use instead.
 */
export function checkOpened(isOurs: boolean, name: string, opener = `${name}.open(path)`): void {
  if (!isOurs) throw new ArgumentError(`${name} is not made with "new"; use "await ${opener}"`);
}

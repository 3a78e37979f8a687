// The flags for files on web servers, which every command takes.
import { decodeText } from "../core/bytes.ts";
import { attempt } from "../core/files.ts";
import { headerFault, type HttpOptions } from "../core/http_options.ts";
import { runtime } from "../core/runtime/mod.ts";
import type { Arguments, Option } from "./command.ts";

export const HTTP_OPTIONS: Record<string, Option> = {
  "http-header": {
    value: "TEXT",
    help: 'For a URL: send "Name: value", or each line of @FILE; may be repeated',
  },
  "http-timeout": { value: "SECONDS", help: "How long a server may stay silent (default: 20)" },
  "http-retries": { value: "N", help: "Further tries after a passing failure (default: 2)" },
};

export function httpOptions(args: Arguments): HttpOptions {
  const lines = args.all("http-header").flatMap(linesOf);
  return {
    headers: Object.fromEntries(lines.map((line) => parseHeader(line, args))),
    timeout: timeoutOf(args),
    retries: args.integer("http-retries", 0),
  };
}

/** A token in a file does not show in the list of processes. */
function linesOf(given: string): string[] {
  if (!given.startsWith("@")) return [given];
  const path = given.slice(1);
  const text = decodeText(attempt("read", path, () => runtime.readFile(path)));
  return text.split(/\r?\n/).filter((line) => line.trim() !== "");
}

function parseHeader(line: string, args: Arguments): [string, string] {
  const colon = line.indexOf(":");
  if (colon < 0) args.fail('--http-header takes "Name: value"');
  const name = line.slice(0, colon), value = line.slice(colon + 1).trim();
  const fault = headerFault(name, value);
  return fault ? args.fail(fault) : [name, value];
}

function timeoutOf(args: Arguments): number | undefined {
  const text = args.text("http-timeout");
  if (text === undefined) return undefined;
  if (!/^(\d{1,9}|\d{0,9}\.\d+)$/.test(text) || Number(text) === 0) {
    args.fail("--http-timeout must be a number of seconds above 0");
  }
  return Math.ceil(Number(text) * 1000);
}

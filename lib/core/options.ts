import { ArgumentError, quote, type Warning } from "./errors.ts";
import { headerFault, type HttpOptions } from "./http_options.ts";
import { displayUrl, withoutSecrets } from "./secrets.ts";
import { suggestion } from "./suggest.ts";

/** How far a long call has come. */
export interface Progress {
  /** The step under way. */
  phase: "scan" | "write" | "verify";
  /** Bytes scanned, or entries written or verified. */
  done: number;
  /** What `done` is at the end of the step, if that is known. */
  total?: number;
  /** The file that is being read, where the step has one. */
  path?: string;
}

/** Options of every call that may take long. */
export interface TaskOptions {
  /** Stops the call, which then throws the signal's reason and leaves nothing half-written. */
  signal?: AbortSignal;
  /** Called often while the work goes on. */
  onProgress?: (progress: Progress) => void;
  /** Receives what is worth knowing but does not stop the work. */
  onWarning?: (warning: Warning) => void;
  /** The most cores to use for BGZF and writing. Default: all, up to 8. */
  threads?: number;
}

/** A `typeof` result, or a test with the words that describe what passes it. */
export type Rule = "string" | "boolean" | "function" | [
  expected: string,
  passes: (value: unknown) => boolean,
  choices?: string[],
];

export const POSITIVE_INTEGER: Rule = [
  "a positive integer",
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
];

export const PATH: Rule = ["a path", (value) => typeof value === "string" && value !== ""];

export const STORE_NAME: Rule = [
  "text without tabs or line ends",
  (value) => typeof value === "string" && !/\p{Cc}/u.test(value),
];

/** One of these words, in any case. */
export function oneOf(...words: string[]): Rule {
  return [
    `one of ${words.join(", ")}`,
    (value) =>
      typeof value === "string" && words.some((word) => word.toLowerCase() === value.toLowerCase()),
    words,
  ];
}

const SIGNAL: Rule = ["an AbortSignal", (value) => value instanceof AbortSignal];

export const WHOLE_NUMBER: Rule = [
  "a whole number",
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
];

/** It throws its own errors, since the usual ones would quote a token. */
const HEADERS: Rule = ["headers", (headers) => {
  if (typeof headers !== "object" || headers === null || Symbol.iterator in headers) {
    throw new ArgumentError("headers must be a plain object of names and values");
  }
  for (const [name, value] of Object.entries(headers)) {
    const fault = headerFault(name, value);
    if (fault) throw new ArgumentError(fault);
  }
  return true;
}];

const HTTP_RULES: Record<keyof HttpOptions, Rule> = {
  timeout: POSITIVE_INTEGER,
  retries: WHOLE_NUMBER,
  cacheSize: WHOLE_NUMBER,
  headers: HEADERS,
  signal: SIGNAL,
};

export const HTTP_RULE: Rule = ["an object", (value) => {
  checkOptions(value as object, HTTP_RULES);
  return true;
}];

export const TASK_RULES: Record<keyof TaskOptions, Rule> = {
  // So that one object of options serves all calls, whether or not they can read a URL.
  ...{ http: HTTP_RULE },
  signal: SIGNAL,
  onProgress: "function",
  onWarning: "function",
  threads: POSITIVE_INTEGER,
};

export function checkValue(name: string, value: unknown, rule: Rule): void {
  const [expected, passes] = typeof rule === "string"
    // deno-lint-ignore valid-typeof
    ? [`a ${rule}`, typeof value === rule]
    : [rule[0], rule[1](value)];
  if (passes) return;
  const hint = typeof value === "string" && Array.isArray(rule)
    ? suggestion(value, rule[2] ?? [])
    : "";
  throw new ArgumentError(`${name} must be ${expected}, not ${shown(value)}${hint}`);
}

/** A wrong value in a message. Objects are only named, as they may have no text or throw for it. */
function shown(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (value instanceof URL) return displayUrl(value.href);
  if (value instanceof Promise) return 'a promise; is an "await" missing?';
  if (Array.isArray(value) && value.some(isObject)) return "a list";
  if (!Array.isArray(value) && isObject(value)) return "an object";
  const items: unknown[] = Array.isArray(value) ? value.slice(0, 80) : [value];
  return items.length === 0
    ? "an empty list"
    : withoutSecrets(items.map(String).join()).slice(0, 80);
}

function isObject(value: unknown): boolean {
  return typeof value === "object" && value !== null;
}

/** Refuses unknown options and values of the wrong kind. `undefined` means "not given". */
export function checkOptions(options: object, rules: Record<string, Rule>): void {
  checkValue("Options", options, ["an object", isObject]);
  checkHasFields(options);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules);
      const hint = suggestion(name, known) || `; the options are ${known.join(", ")}`;
      throw new ArgumentError(`Unknown option ${quote(name)}${hint}`);
    }
    if (value !== undefined) checkValue(name, value, rules[name]);
  }
}

/** These have no fields of their own, and so would pass for no options at all. */
function checkHasFields(options: object): void {
  if (options instanceof AbortSignal) {
    throw new ArgumentError("Options must be an object such as { signal }, not the signal itself");
  }
  if (options instanceof Promise || options instanceof URL) {
    throw new ArgumentError(`Options must be an object, not ${shown(options)}`);
  }
  if (options instanceof Map || options instanceof Set || options instanceof RegExp) {
    throw new ArgumentError(`Options must be an object, not a ${options.constructor.name}`);
  }
}

/** Takes one string or any iterable of them. */
export function toStrings(name: string, values: string | Iterable<string>): string[] {
  if (typeof values === "string") return [values];
  checkValue(name, values, ["a string or a list of strings", (v) => Symbol.iterator in Object(v)]);
  const list = Array.from(values);
  const wrong = list.findIndex((value) => typeof value !== "string");
  if (wrong >= 0) checkValue(`${name}[${wrong}]`, list[wrong], "string");
  return list;
}

/** Anything that is not a list is a list of one, for the check of each item to refuse or pass. */
export function listOf<T>(items: T | Iterable<T>): Iterable<T> {
  const isList = typeof items === "object" && items !== null && Symbol.iterator in items;
  return isList ? items as Iterable<T> : [items as T];
}

let lastPause = performance.now();

/** Local reads are synchronous, so long loops call this to let timers and signals through. */
export async function yieldToEvents(signal?: AbortSignal, now = false): Promise<void> {
  if (now || performance.now() - lastPause > 100) {
    await new Promise((resolve) => setTimeout(resolve));
    lastPause = performance.now();
  }
  signal?.throwIfAborted();
}

/** Waits for something that cannot itself be stopped, but no longer than until `signal` aborts. */
export function untilAborted<T>(waiting: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return waiting;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    waiting.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

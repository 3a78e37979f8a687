// Checks of plain data that comes from a script or from JSON, where no compiler has seen it.
import { ArgumentError, quote } from "../../../core/errors.ts";
import { checkValue, oneOf, type Rule } from "../../../core/options.ts";
import { suggestion } from "../../../core/suggest.ts";

export const MAX_LOCATION_DEPTH = 100;

export const OBJECT: Rule = [
  "an object",
  (value) => typeof value === "object" && value !== null && !Array.isArray(value),
];
export const LIST: Rule = ["a list", Array.isArray];

export function unknownField(path: string, field: string, known: string[]): string {
  const hint = suggestion(field, known) || `; the fields are ${known.join(", ")}`;
  return `${path} has the unknown field ${quote(field)}${hint}`;
}

/** For a function without options. The index that `map` adds as an argument is no mistake. */
export function refuseOptions(name: string, extra: unknown): void {
  if (typeof extra === "object" && extra !== null && Object.keys(extra).length > 0) {
    throw new ArgumentError(`Unknown option ${quote(Object.keys(extra)[0])}; ${name} takes none`);
  }
}

const SPAN_TYPES = ["range", "point", "between", "within"];
const OPERATORS = ["complement", "join", "order", "bond"];
const TYPES = [...SPAN_TYPES, ...OPERATORS, "unparsed"];
const TYPE: Rule = [oneOf(...TYPES)[0], (value) => TYPES.includes(value as string), TYPES];
const POSITION: Rule = [
  "a whole number, or null",
  (value) => value === null || (Number.isSafeInteger(value) && (value as number) >= 0),
];
const OPTIONAL_TEXT: Rule = ["a string", (v) => v === undefined || typeof v === "string"];

const SPAN: Record<string, Rule> = {
  start: POSITION,
  end: POSITION,
  startMark: OPTIONAL_TEXT,
  endMark: OPTIONAL_TEXT,
  entry: OPTIONAL_TEXT,
};
const COMPOUND: Record<string, Rule> = {
  parts: ["a list of locations", (value) => Array.isArray(value) && value.length > 0],
};
const UNPARSED: Record<string, Rule> = { text: "string" };

function checkField(path: string, value: unknown, rule: Rule): void {
  if (value === undefined && rule !== OPTIONAL_TEXT) throw new ArgumentError(`${path} is missing`);
  checkValue(path, value, rule);
}

/** Refuses what is not a `FeatureLocation`. Messages call it `path`. */
export function checkLocation(path: string, value: unknown, depth = 0): void {
  checkValue(path, value, OBJECT);
  const location = value as Record<string, unknown>, type = location.type as string;
  checkField(`${path}.type`, type, TYPE);
  const rules = type === "unparsed" ? UNPARSED : OPERATORS.includes(type) ? COMPOUND : SPAN;
  for (const field in location) {
    if (field === "type" || Object.hasOwn(rules, field)) continue;
    throw new ArgumentError(unknownField(path, field, ["type", ...Object.keys(rules)]));
  }
  for (const field in rules) {
    // A point needs only its start.
    if (type === "point" && field === "end" && location.end === undefined) continue;
    checkField(`${path}.${field}`, location[field], rules[field]);
  }
  if (rules !== COMPOUND) return;
  if (depth === MAX_LOCATION_DEPTH) {
    throw new ArgumentError(`A location is nested over ${MAX_LOCATION_DEPTH} deep`);
  }
  (location.parts as unknown[]).forEach((part, i) =>
    checkLocation(`${path}.parts[${i}]`, part, depth + 1)
  );
}

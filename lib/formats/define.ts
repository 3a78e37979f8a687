import { ArgumentError } from "../core/errors.ts";
import { checkOptions, checkValue, type Rule } from "../core/options.ts";
import type { Format, FormatDefinition, Traits } from "./interpreter.ts";

/** A registered symbol, since a plug-in may have imported another copy of flatdex than its host. */
const DEFINED = Symbol.for("flatdex.definedFormat");

export const FORMAT_NAME: RegExp = /^[a-z\d_-]+$/;
export const FIELD_NAME: RegExp = /^[a-z][a-z\d_-]*$/;

function listLike(expected: string, pattern: RegExp): Rule {
  const fits = (item: unknown) => typeof item === "string" && pattern.test(item);
  return [expected, (value) => Array.isArray(value) && value.every(fits)];
}

const RULES: Record<keyof FormatDefinition, Rule> = {
  name: [
    'lower-case letters, digits, "-" and "_"',
    (value) => typeof value === "string" && FORMAT_NAME.test(value),
  ],
  title: "string",
  extensions: listLike("a list of lower-case extensions without the dot", /^[a-z\d_-]+$/),
  fields: listLike("a list of lower-case names", FIELD_NAME),
  detect: "function",
  createScanner: "function",
  findEntryStart: "function",
  parse: "function",
  toSequence: "function",
  write: "function",
  opening: "string",
  closing: "string",
};

/**
 * Makes a format of your own that can do all that the built-in ones do. Pass it as any `format`
 * option, to `registerFormat`, or to a command as the default export of `--plugin FILE`.
 *
 * @throws {ArgumentError} If a member is unknown, missing or of the wrong kind.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineFormat, readSequences } from "@flatdex/flatdex";
 *
 * const pairs = defineFormat({
 *   name: "pairs",
 *   createScanner: (entries) => ({
 *     scan(lines) {
 *       while (lines.next()) {
 *         if (lines.isBlank()) continue;
 *         entries.begin();
 *         entries.key(lines.bytes, lines.start, lines.wordEnd(lines.start));
 *       }
 *     },
 *   }),
 *   toSequence(text) {
 *     const [name, sequence] = text.trim().split(" ");
 *     return { name, sequence };
 *   },
 *   write: ({ name, sequence }) => `${name} ${sequence}\n`,
 * });
 *
 * const bytes = new TextEncoder().encode("a ACGT\nb GG\n");
 * const columns = await readSequences(bytes, { format: pairs }).toColumns("name", "length");
 * assert.deepEqual(columns, { name: ["a", "b"], length: [4, 2] });
 * ```
 */
export function defineFormat<Parsed = string>(
  definition: FormatDefinition<Parsed>,
): FormatDefinition<Parsed> {
  checkOptions(definition, RULES);
  const format: Record<string, unknown> = {};
  for (const [member, rule] of Object.entries(RULES)) {
    // Read by name, since the methods of a class are not its instance's own.
    const value = definition[member as keyof FormatDefinition];
    if (value === undefined && member !== "name" && member !== "createScanner") continue;
    checkValue(`A format's ${member}`, value, rule);
    format[member] = typeof value === "function" ? value.bind(definition) : value;
  }
  if (!format.write && (format.opening !== undefined || format.closing !== undefined)) {
    throw new ArgumentError("A format's opening and closing need a write function");
  }
  Object.defineProperty(format, DEFINED, { value: true });
  return Object.freeze(format) as unknown as FormatDefinition<Parsed>;
}

export function isDefined(format: object): boolean {
  return DEFINED in format;
}

/** Adds to a built-in format what only flatdex's own code knows about. */
export function withTraits<Parsed>(
  format: FormatDefinition<Parsed>,
  traits: Traits,
): Format<Parsed> {
  return { ...format, ...traits };
}

/** A module that start-up is spared. `module` is there once `load` has been awaited. */
export class LateModule<Module> {
  module!: Module;
  readonly load: () => Promise<void>;

  constructor(importIt: () => Promise<Module>) {
    this.load = async () => {
      this.module ??= await importIt();
    };
  }
}

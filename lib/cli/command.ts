import { parseArgs } from "node:util";
import { ArgumentError, quote } from "../core/errors.ts";
import { suggestion } from "../core/suggest.ts";
import { HTTP_OPTIONS } from "./http_options.ts";
import type { Terminal } from "./terminal.ts";

export interface Option {
  short?: string;
  /** What the help calls the option's value; a flag has none. */
  value?: string;
  /** The usual values, for the shell to complete. Without them it offers files. */
  choices?: readonly string[];
  help: string;
  /** Accepted, for the scripts that pass it, but not offered. */
  hidden?: boolean;
}

export interface Command {
  usage: string[];
  about: string;
  options: Record<string, Option>;
  examples: string[];
  /** For a command with EMBOSS's single-dash qualifiers: turns them into long options. */
  respell?(args: string[]): string[];
  /** Returns the exit status. */
  run(args: Arguments, terminal: Terminal): Promise<number>;
}

export const NOT_FOUND_STATUS = 3;
const HELP_WIDTH = 100;

const COMMON_OPTIONS: Record<string, Option> = {
  threads: {
    short: "@",
    value: "N",
    help: "Use at most this many cores; 0 is one, as in samtools",
  },
  plugin: {
    value: "FILE",
    help: "Load the formats that this module exports by default; may repeat",
  },
  ...HTTP_OPTIONS,
  quiet: { help: "Print no progress, summary or warnings" },
  help: { short: "h", help: "Print this help" },
};

/** A parsed command line. */
export class Arguments {
  readonly positionals: string[] = [];
  /** The options in the order in which they were given. */
  readonly given: [name: string, value: string][] = [];
  readonly #command: string;

  constructor(command: string) {
    this.#command = command;
  }

  add(name: string, value: string): void {
    this.given.push([name, value]);
  }

  all(name: string): string[] {
    return this.given.filter(([option]) => option === name).map(([, value]) => value);
  }

  flag(name: string): boolean {
    return this.given.some(([option]) => option === name);
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  integer(name: string, least = 1): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    this.fail(`--${name} must be a whole number of ${least} or more, not ${quote(text)}`);
  }

  /** The positional arguments, of which the first is called `name` and must be there. */
  operands(name: string, most = Infinity): string[] {
    if (this.positionals.length === 0) this.fail(`${name} is missing`);
    if (this.positionals.length > most) {
      this.fail(`${quote(this.positionals[most])} is one too many`);
    }
    return this.positionals;
  }

  /** Refuses options that mean nothing in this situation. */
  refuse(names: string[], situation: string): void {
    const given = names.find((name) => this.flag(name));
    if (given) this.fail(`--${given} does not apply ${situation}`);
  }

  refuseStandardInput(paths: string[]): void {
    if (paths.includes("-")) this.fail("Standard input cannot be indexed; save it to a file");
  }

  fail(cause: string): never {
    const sentence = cause.endsWith("?") ? cause : `${cause}.`;
    throw new ArgumentError(`${sentence} See "flatdex ${this.#command} --help"`);
  }
}

/** A command may take a common option's letter for one of its own, as `view` does `-h`. */
function optionsOf({ options }: Command): [string, Option][] {
  const taken = Object.values(options).map(({ short }) => short);
  const common = Object.entries(COMMON_OPTIONS).map((
    [long, option],
  ): [string, Option] => [
    long,
    taken.includes(option.short) ? { ...option, short: undefined } : option,
  ]);
  return [...Object.entries(options), ...common];
}

export function parseCommandLine(name: string, command: Command, args: string[]): Arguments {
  const known = new Map(optionsOf(command));
  const options = Object.fromEntries([...known].map(([long, { short, value }]) => [
    long,
    { type: value ? "string" as const : "boolean" as const, ...(short && { short }) },
  ]));
  args = command.respell?.(args) ?? args;
  // Not strict, which would refuse values that begin with a dash, and in Node's words.
  // It overflows the stack on very many words after "--", which need no parsing.
  const tokensOf = (args: string[]) =>
    parseArgs({ args, options, strict: false, tokens: true }).tokens;
  const cut = args.includes("--") ? args.indexOf("--") + 2 : args.length;
  let tokens = tokensOf(args.slice(0, cut)), rest = args.slice(cut);
  if (rest.length > 0 && !tokens.some(({ kind }) => kind === "option-terminator")) {
    [tokens, rest] = [tokensOf(args), []];
  }
  const parsed: Arguments = new Arguments(name);
  for (const token of tokens) {
    if (token.kind === "positional") parsed.positionals.push(token.value);
    if (token.kind !== "option") continue;
    const option = known.get(token.name);
    if (!option) {
      // "-output" is taken for the flags -o, -u and so on, so the whole word is the better clue.
      const word = args[token.index].split("=")[0];
      const spellings = Array.from(known.keys(), (long) => spell(command, long));
      const hint = suggestion(word, spellings);
      parsed.fail(`Unknown option ${hint || command.respell ? word : token.rawName}${hint}`);
    }
    const swallowedOption = !token.inlineValue &&
      known.has(/^--(.+)/.exec(token.value ?? "")?.[1] ?? "");
    if (option.value && (token.value === undefined || swallowedOption)) {
      parsed.fail(`${token.rawName} needs a value: ${option.value}`);
    }
    if (!option.value && token.value !== undefined) parsed.fail(`${token.rawName} takes no value`);
    parsed.add(token.name, token.value ?? "");
  }
  for (const word of rest) parsed.positionals.push(word);
  return parsed;
}

/** The options that help and completion offer. */
export function offeredOptions(command: Command): [string, Option][] {
  return optionsOf(command).filter(([, { hidden }]) => !hidden);
}

export function spell({ options, respell }: Command, long: string): string {
  return (respell && long in options ? "-" : "--") + long;
}

/** Fills lines up to `HELP_WIDTH`, after an indent. A line that begins with a space is a table's, and stays. */
function fill(text: string, indent: number): string {
  const line = new RegExp(`(.{1,${HELP_WIDTH - indent}}|\\S+)(?: +|$)`, "g");
  return text.replace(/^(\S.*)((?:\n\S.*)+)/gm, (paragraph) => paragraph.replaceAll("\n", " "))
    .replace(
      /^\S.*/gm,
      (paragraph) =>
        paragraph.match(line)!.map((one) => one.trimEnd()).join(`\n${" ".repeat(indent)}`),
    );
}

export function helpFor(command: Command): string {
  const { usage, about, examples } = command;
  const rows = offeredOptions(command).map(([long, option]) => [
    `${option.short ? `-${option.short},` : "   "} ${spell(command, long)} ${option.value ?? ""}`,
    option.help,
  ]);
  const width = Math.max(...rows.map(([names]) => names.length)) + 2;
  return [
    `Usage: ${usage.map((line) => `flatdex ${line}`).join("\n       ")}`,
    fill(about, 0),
    `Options:\n${
      rows.map(([names, help]) => `  ${names.padEnd(width)}${fill(help, width + 2)}`).join("\n")
    }`,
    `Examples:\n${examples.map((line) => `  ${line}`).join("\n")}\n`,
  ].join("\n\n");
}

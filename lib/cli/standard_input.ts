// On a command line, "-" stands for standard input.
import { nameOf } from "../core/locations.ts";
import { runtime } from "../core/runtime/mod.ts";
import type { Arguments } from "./command.ts";

/** As `args.operands`, but like samtools: with none, standard input is read unless it is a terminal. */
export function operandsOrPipe(args: Arguments, name: string, most = Infinity): string[] {
  if (args.positionals.length === 0 && !runtime.stdinIsTerminal()) return ["-"];
  return args.operands(name, most).map((path) => isStandardInput(path) ? "-" : path);
}

/** Deno lets a program look at the longer names only if it has all permissions. */
export function isStandardInput(path: string): boolean {
  return ["-", "/dev/stdin", "/dev/fd/0"].includes(path);
}

/** The path to give the library. */
export function inputNamed(path: string): string {
  return isStandardInput(path) ? "/dev/stdin" : path;
}

/** What messages call it. */
export function shownAs(path: string): string {
  return nameOf(inputNamed(path));
}

import { ArgumentError, FlatdexError, quote } from "../core/errors.ts";
import { runtime } from "../core/runtime/mod.ts";
import { suggestion } from "../core/suggest.ts";
import { helpFor, parseCommandLine } from "./command.ts";
import { COMMANDS, type Entry, GROUPS } from "./command_table.ts";
import { printText, Terminal } from "./terminal.ts";

function listGroup([title, commands]: [string, Record<string, Entry>]): string {
  const rows = Object.entries(commands).map(([name, [summary]]) =>
    `  ${name.padEnd(12)}${summary}`
  );
  return [`${title}:`, ...rows].join("\n");
}

const HELP = `flatdex indexes, queries and converts biological flat files too big for memory.

Usage: flatdex COMMAND [OPTIONS]

${Object.entries(GROUPS).map(listGroup).join("\n\n")}

"flatdex COMMAND --help" gives a command's options, and "flatdex --version" the version.
Exit status: 0 done, 1 bad data or I/O, 2 bad usage, 3 something asked for was not found.

Example:
  flatdex get proteins.fa P69905
`;

/** Runs a command line, and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  using terminal = new Terminal();
  try {
    const status = await dispatch(args, terminal);
    return terminal.interruptStatus ?? status;
  } catch (thrown) {
    // A failed clean-up must not hide what it was cleaning up after.
    let error = thrown;
    while (error instanceof SuppressedError) error = error.suppressed;
    if (terminal.interruptStatus) return terminal.interruptStatus;
    if (!(error instanceof FlatdexError)) throw error;
    if (runtime.kindOf(error.cause) === "broken-pipe") return terminal.afterClosedPipe(error);
    terminal.error(error.message);
    return error instanceof ArgumentError ? 2 : 1;
  }
}

async function dispatch([name, ...rest]: string[], terminal: Terminal): Promise<number> {
  if (name === undefined) throw new ArgumentError(`No command given.\n\n${HELP.trimEnd()}`);
  if (name === "help" && rest.length > 0) return await dispatch([rest[0], "--help"], terminal);
  if (["help", "--help", "-h"].includes(name)) return await printText(HELP);
  if (name === "--version" || name === "-V") {
    const { default: config } = await import("../../deno.json", { with: { type: "json" } });
    return await printText(`flatdex ${config.version}\n`);
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    const names = Object.keys(COMMANDS);
    const hint = suggestion(name, [...names, "--help", "--version"]) ||
      `; the commands are ${names.join(", ")}`;
    throw new ArgumentError(`Unknown command ${quote(name)}${hint}`);
  }
  const { command } = await COMMANDS[name][1]();
  const parsed = parseCommandLine(name, command, rest);
  if (parsed.flag("help")) return await printText(helpFor(command));
  terminal.begin(name, parsed);
  terminal.quiet = parsed.flag("quiet");
  const threads = parsed.integer("threads", 0);
  terminal.task.threads = threads === 0 ? 1 : threads;
  if (parsed.flag("plugin")) await (await import("./plugins.ts")).loadPlugins(parsed.all("plugin"));
  return await command.run(parsed, terminal);
}

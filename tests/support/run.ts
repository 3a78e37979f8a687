import assert from "node:assert/strict";
import { join } from "node:path";
import { decode, encode, ROOT } from "./files.ts";

export const FLATDEX = [
  "run",
  "--no-prompt",
  "--allow-read",
  "--allow-write",
  "--allow-net=127.0.0.1",
  join(ROOT, "cli.ts"),
];

export async function run(program, args, { stdin, ...options } = {}) {
  const child = new Deno.Command(program, {
    args,
    stdin: stdin === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  const fed = stdin === undefined ||
    new Blob([typeof stdin === "string" ? encode(stdin) : stdin]).stream().pipeTo(child.stdin);
  const [{ code, stdout, stderr }] = await Promise.all([child.output(), fed]);
  return { code, bytes: stdout, stdout: decode(stdout), stderr: decode(stderr) };
}

/** The standard output of a program that must succeed. */
export async function outputOf(program, args, options) {
  const { code, stdout, stderr } = await run(program, args, options);
  assert.equal(code, 0, `${program} ${args.join(" ")}: ${stderr}`);
  return stdout;
}

export const flatdex = (args, options) => run(Deno.execPath(), [...FLATDEX, ...args], options);
export const flatdexOutput = (args, options) =>
  outputOf(Deno.execPath(), [...FLATDEX, ...args], options);

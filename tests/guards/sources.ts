import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/files.ts";

export const read = (path) => Deno.readTextFileSync(join(ROOT, path));

/** Without comments, whose examples import too. */
export const codeOf = (path) => read(path).replace(/^\s*(\/\/|\/\*|\*).*|\s\/\/ .*/gm, "");

/** Paths from the repository's root, with forward slashes. */
export function filesIn(folder, extension) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .sort();
}

/** The modules that are published. */
export const SOURCES = ["cli.ts", "mod.ts", ...filesIn("lib", ".ts"), ...filesIn("obda", ".ts")]
  .filter((path) => !/^lib\/kernels\/(assembly\/|build\.ts)/.test(path));

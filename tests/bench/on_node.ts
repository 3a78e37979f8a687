import { join } from "node:path";
import { cloneInto } from "../package/support.ts";
import { outputOf } from "../support/run.ts";
import { scriptPath } from "./shell.ts";

/** What the loops use of Deno. */
const STAND_IN = `const Deno = {
  args: process.argv.slice(2),
  readTextFileSync: (path) => process.getBuiltinModule("fs").readFileSync(path, "utf8"),
};`;

/** Builds the npm package in `FOLDER/node/`, and the loops as `loops.mjs` beside it. */
export async function buildForNode(folder) {
  const cwd = join(folder, "node");
  await outputOf("rm", ["-rf", cwd]);
  await cloneInto(cwd);
  await outputOf("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline"], { cwd });
  const source = Deno.readTextFileSync(scriptPath("loops.ts"))
    .replace("../../../mod.ts", "./dist/node/mod.js");
  // Node 20 has no `await using`.
  const esbuild = join(cwd, "npm/node_modules/.bin/esbuild");
  const code = await outputOf(esbuild, ["--target=node20"], { stdin: `${STAND_IN}\n${source}` });
  Deno.writeTextFileSync(join(cwd, "loops.mjs"), code);
}

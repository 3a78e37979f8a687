// Runs each `ts` block of the manual and of JSDoc, as if from the repository's root. A block that
// cannot run, for want of a server say, is fenced as `ts ignore`.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratch, testdata } from "../support/files.ts";
import { run } from "../support/run.ts";
import { filesIn, read, SOURCES } from "./sources.ts";

/** The beginnings of examples that are fragments, and do not run until they are rewritten. */
const FRAGMENTS = [];

function examplesIn(path) {
  const text = path.endsWith(".ts") ? read(path).replace(/^ *\* ?/gm, "") : read(path);
  return Array.from(text.matchAll(/^ *```(?:ts|typescript)\n(.*?)^ *```/gms), (match) => ({
    place: `${path}:${text.slice(0, match.index).split("\n").length}`,
    code: match[1],
    isFragment: FRAGMENTS.some((beginning) => match[1].startsWith(beginning)),
  }));
}

const EXAMPLES = ["README.md", ...filesIn("docs", ".md"), ...SOURCES].flatMap(examplesIn);
const CONFIG = ["--config", join(ROOT, "deno.json")];

for (const { place, code, isFragment } of EXAMPLES) {
  Deno.test(`the example at ${place} runs`, { ignore: isFragment }, async () => {
    using folder = scratch();
    cpSync(testdata(""), folder.path("testdata"), { recursive: true, preserveTimestamps: true });
    const args = ["run", "--no-prompt", "-RW", ...CONFIG, folder.write("example.ts", code)];
    const { code: status, stderr } = await run(Deno.execPath(), args, { cwd: folder.root });
    assert.equal(status, 0, stderr);
  });
}

Deno.test("the examples have the right types", async () => {
  using folder = scratch();
  const paths = EXAMPLES.filter(({ isFragment }) => !isFragment)
    .map(({ place, code }) => folder.write(`${place.replace(/\W/g, "_")}.ts`, code));
  assert.ok(paths.length > 0);
  const { code, stderr } = await run(Deno.execPath(), ["check", ...CONFIG, ...paths]);
  assert.equal(code, 0, stderr);
});

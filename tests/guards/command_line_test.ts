// The command line does nothing that a script cannot.
import assert from "node:assert/strict";
import { dirname, join } from "node:path/posix";
import * as api from "../../mod.ts";
import { codeOf, SOURCES } from "./sources.ts";

const STATIC = /^(?:import|export) (?!type )([^;]*?) from "(\.[^"]+)"/gm;
const DYNAMIC = /(?:(\{[^{}]*\}) = await )?import\(\s*"(\.[^"]+)",?\s*\)(?:\)\s*\.(\w+))?/g;

/** The values in `{ a, type B, c as d }`. Any other form takes the whole module. */
function namesIn(clause = "") {
  if (!clause.startsWith("{")) return ["*"];
  return clause.slice(1, -1).split(",").map((item) => item.trim())
    .filter((item) => item !== "" && !item.startsWith("type "))
    .map((item) => /^\w+/.exec(item)[0]);
}

function valuesTakenBy(path) {
  const code = codeOf(path);
  return [...code.matchAll(STATIC), ...code.matchAll(DYNAMIC)].flatMap(
    ([, clause, specifier, member]) =>
      (member ? [member] : namesIn(clause))
        .map((name) => ({ path, name, module: join(dirname(path), specifier) })),
  );
}

Deno.test("lib/cli/ takes only public values and lib/core/ from the library", async () => {
  const taken = SOURCES.filter((path) => /^(cli\.ts|lib\/cli\/)/.test(path))
    .flatMap(valuesTakenBy)
    .filter(({ module }) => !/^lib\/(cli|core)\//.test(module));
  assert.ok(taken.length > 20);
  const faults = [];
  for (const { path, name, module } of taken) {
    const value = (await import(`../../${module}`))[name];
    if (value === undefined || value !== api[name]) faults.push(`${path}: ${name} of ${module}`);
    // A whole folder's exports would slow every start.
    if (/(^|\/)mod\.ts$/.test(module)) faults.push(`${path}: ${name} is not from its own file`);
  }
  assert.deepEqual(faults, []);
});

import assert from "node:assert/strict";
import { ROOT } from "../support/files.ts";
import { outputOf } from "../support/run.ts";
import { TARGETS } from "./targets.ts";

const CASES = 40;

Deno.test("mutated files and indexes give a result or one of our errors", async () => {
  const args = ["task", "fuzz", "--seed", "1", "--cases", String(CASES)];
  const report = await outputOf(Deno.execPath(), args, { cwd: ROOT });
  const rows = [...report.matchAll(/^(.*): (\d+) results, (\d+) refusals, 0 faults$/gm)];
  assert.deepEqual(rows.map(([, name]) => name), Object.keys(TARGETS));
  for (const [row, , results, refusals] of rows) assert.equal(+results + +refusals, CASES, row);
  // Edits that broke everything, or nothing, would try little.
  const share = rows.reduce((sum, row) => sum + +row[2], 0) / (CASES * rows.length);
  assert.ok(share > 0.2 && share < 0.8, `${share} of the cases gave a result`);
});

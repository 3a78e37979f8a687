import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/files.ts";

const UNION = "lib/core/warning_codes.ts";
const textOf = (path) => readFileSync(join(ROOT, path), "utf8");
const found = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);

// `Warning.code` takes any text, for plug-ins' sake, so the compiler cannot hold us to the union.
Deno.test("WarningCode lists and explains every code that is given", () => {
  const members = found(textOf(UNION), /\| "([a-z-]+)"/g);
  assert.deepEqual(found(textOf("docs/errors.md"), /^\| `([a-z-]+)` +\| \S/gm), members);
  const given = ["lib", "obda"]
    .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((n) => join(top, n)))
    .filter((path) => path.endsWith(".ts"))
    .flatMap((path) => found(textOf(path), /(?:\bcode: |[wW]arn\w*(?:\?\.)?\(\s*)"([a-z-]+)"/g));
  assert.ok(given.length > 20);
  assert.deepEqual(given.filter((code) => !members.includes(code)), []);
});

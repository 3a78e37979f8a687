// What a script meets that has no type checks and no configuration.
import assert from "node:assert/strict";
import { crc64, extractLocation, formatLocation, parseLocation } from "../../mod.ts";
import { scratch } from "../support/files.ts";
import { outputOf } from "../support/run.ts";
import { write } from "./support.ts";

Deno.test("XML is read when mod.ts is imported by path, with no deno.json", async () => {
  using folder = scratch();
  folder.write("a.xml", await write([{ name: "T1", sequence: "acgt" }], "insdseq"));
  folder.write(
    "script.ts",
    `import { readSequences } from "${new URL("../../mod.ts", import.meta.url)}";
    for await (const { name } of readSequences("a.xml")) console.log(name);`,
  );
  const args = ["run", "--no-config", "--allow-read", "script.ts"];
  assert.equal(await outputOf(Deno.execPath(), args, { cwd: folder.root }), "T1\n");
});

Deno.test("an unknown field of a location, or an unknown option, is refused by name", () => {
  const record = { sequence: "AACCGGTT" }, range = { type: "range", start: 3, end: 6 };
  const mistakes = [
    [{ type: "range", start: 3, stop: 6 }, /unknown field "stop"/],
    [{ type: "join", parts: [{ ...range, strand: "-" }] }, /parts\[0\] has the unknown field/],
    [{ ...range, start: "3" }, /start must be a whole number/],
    [{ ...range, end: 5.5 }, /end must be a whole number/],
    [{ start: 3, end: 6 }, /type is missing/],
    [{ type: "complement", parts: [] }, /parts must be/],
  ];
  for (const [location, message] of mistakes) {
    const error = { code: "invalid-argument", message };
    assert.throws(() => formatLocation(location), error);
    assert.throws(() => extractLocation(record, location), error);
  }
  const calls = [
    (options) => parseLocation("1..2", options),
    (options) => formatLocation(range, options),
    (options) => extractLocation(record, range, options),
    (options) => crc64("MK", options),
  ];
  for (const call of calls) assert.throws(() => call({ zeroBased: true }), /"zeroBased"/);
  assert.deepEqual(["1..2", "3"].map(parseLocation).map(formatLocation), ["1..2", "3"]);
  assert.equal(extractLocation(record, { type: "point", start: 3 }), "C");
});

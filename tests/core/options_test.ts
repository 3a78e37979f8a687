import assert from "node:assert/strict";
import { checkOptions, checkValue } from "../../lib/core/options.ts";

Deno.test("a wrong value of any kind is shown in plain words", () => {
  const cases = [
    [Object.create(null), "an object"],
    [{ toString: 1 }, "an object"],
    [[{}], "a list"],
    [[], "an empty list"],
    [[1, Symbol("s")], "1,Symbol(s)"],
    [null, "null"],
    [new URL("https://me:secret@example.org/a?secret"), "https://example.org/a"],
    [Promise.resolve(), 'a promise; is an "await" missing?'],
  ];
  for (const [value, words] of cases) {
    const message = `x must be a string, not ${words}`;
    assert.throws(() => checkValue("x", value, "string"), { code: "invalid-argument", message });
  }
});

Deno.test("what has no fields of its own does not pass for empty options", () => {
  const slips = [
    [AbortSignal.abort(), /such as \{ signal \}/],
    [Promise.resolve({}), /"await" missing/],
    [new URL("file:///out.fa"), /not file:\/\/\/out\.fa/],
    [new Map([["threads", 1]]), /not a Map/],
  ];
  for (const [options, message] of slips) {
    assert.throws(() => checkOptions(options, {}), { code: "invalid-argument", message });
  }
});

import assert from "node:assert/strict";
import { checkValue } from "../../lib/core/options.ts";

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

import assert from "node:assert/strict";
import { inspect } from "node:util";
import { checkOpened, INSPECT, showHandle } from "../../lib/core/handles.ts";

Deno.test("a handle shows its fields, with long lists cut", () => {
  const fields = { path: 'a "b"', index: undefined, names: [..."0123456789"].map(Number) };
  const handle = { [INSPECT]: () => showHandle("File", fields) };
  const shown = 'File { path: "a \\"b\\"", names: [0, 1, 2, 3, 4, 5, 6, 7, ... 2 more] }';
  assert.deepEqual([Deno.inspect(handle), inspect(handle)], [shown, shown]);
});

Deno.test("new on a handle's class points to open", () => {
  checkOpened(true, "File");
  assert.throws(() => checkOpened(false, "File"), /use "await File\.open\(path\)"/);
});

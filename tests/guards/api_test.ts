import assert from "node:assert/strict";
import { ROOT } from "../support/files.ts";
import { outputOf } from "../support/run.ts";
import { read } from "./sources.ts";

Deno.test("the public API is as listed; after a deliberate change, run `deno task api`", async () => {
  const args = ["run", "-A", "--no-lock", "tests/guards/api_listing.ts"];
  const listing = await outputOf(Deno.execPath(), args, { cwd: ROOT });
  assert.deepEqual(listing.split("\n"), read("tests/guards/public_api.txt").split("\n"));
});

import assert from "node:assert/strict";
import { listApi, LISTING } from "./api_listing.ts";

Deno.test("the public API is as listed; after a deliberate change, run `deno task api`", async () => {
  assert.deepEqual((await listApi()).split("\n"), Deno.readTextFileSync(LISTING).split("\n"));
});

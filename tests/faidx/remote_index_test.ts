import assert from "node:assert/strict";
import { scratch } from "../support/files.ts";
import { flatdexOutput } from "../support/run.ts";

Deno.test("faidx names the refusal of a remote index for a local file", async () => {
  using folder = scratch();
  const address = { hostname: "127.0.0.1", port: 0, onListen() {} };
  await using server = Deno.serve(address, () => new Response("", { status: 403 }));
  const index = `http://127.0.0.1:${server.addr.port}/a.fai`;
  const args = ["faidx", folder.write("a.fa", ">a\nACGT\n"), "--fai-idx", index, "a"];
  await assert.rejects(flatdexOutput(args), /refuses access.*403/);
});

import assert from "node:assert/strict";
import { join } from "node:path";
import { codeOf, SOURCES } from "../guards/sources.ts";
import { ROOT, scratch } from "../support/files.ts";
import { outputOf, run } from "../support/run.ts";
import { checkMainJob, checkWorkers, cloneInto } from "./support.ts";

Deno.test("deno install -g from a clone gives a command that works anywhere", async () => {
  using folder = scratch();
  const cwd = await cloneInto(folder.path("clone")), command = folder.path("bin", "flatdex");
  const install = /^deno (install .*) cli\.ts$/m.exec(
    Deno.readTextFileSync(join(ROOT, "docs/install.md")),
  )[1].split(" ");
  await outputOf(Deno.execPath(), [...install, "--root", folder.root, "cli.ts"], { cwd });
  await checkMainJob(command);

  const spy = join(ROOT, "tests/package/user/worker_spy.mjs");
  const script = Deno.readTextFileSync(command).replace("deno run", `$& --preload '${spy}'`);
  await checkWorkers("sh", ["-c", script, "flatdex"]);
});

Deno.test("the package could be published to JSR, with no slow types", async () => {
  const args = ["publish", "--dry-run", "--allow-dirty"];
  const { code, stderr } = await run(Deno.execPath(), args, { cwd: ROOT });
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stderr, /warning\b/i);
});

Deno.test("the source and package.json agree on the version and the dependencies", () => {
  const [deno, npm] = ["deno.json", "package.json"]
    .map((name) => JSON.parse(Deno.readTextFileSync(join(ROOT, name))));
  assert.deepEqual([npm.name, npm.version], [deno.name, deno.version]);
  // The source names them in full, so that it needs no import map.
  const imported = SOURCES.flatMap((path) => codeOf(path).match(/(?<=")npm:[^"]+/g) ?? []);
  const wanted = Object.entries(npm.dependencies).map(([name, v]) => `npm:${name}@${v}`);
  assert.deepEqual(new Set(imported), new Set(wanted));
});

import assert from "node:assert/strict";
import { NamelessFile } from "../../lib/io/nameless_file.ts";
import { list, scratch } from "../support/files.ts";

Deno.test("a scratch file clears the one that a killed process had no time to unlink", () => {
  using folder = scratch();
  folder.write(".spill", "");
  const files = [1, 2].map(() => new NamelessFile(folder.root, ".spill"));
  assert.deepEqual(list(folder.root), []);
  files.forEach(({ file }, i) => file.writeSync(new Uint8Array(i + 1)));
  assert.deepEqual(files.map(({ file }) => file.statSync().size), [1, 2]);
  files.forEach((file) => file.close());
});

Deno.test("a scratch file leaves alone anything else that has its name", () => {
  using folder = scratch();
  folder.write("text", "a user's");
  folder.write("folder/empty", "");
  Deno.symlinkSync("folder/empty", folder.path("link"));
  for (const name of ["text", "folder", "link"]) new NamelessFile(folder.root, name).close();
  assert.deepEqual(list(folder.root), ["folder", "link", "text"]);
  assert.equal(Deno.readTextFileSync(folder.path("text")), "a user's");
});

Deno.test("a scratch file in a missing folder names the place", () => {
  using folder = scratch();
  assert.throws(() => new NamelessFile(folder.path("gone"), ".spill"), /Cannot write .*gone/);
});

import assert from "node:assert/strict";
import { posix, win32 } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { LocalFile } from "../../lib/core/files.ts";
import { relativeTo, stepsOf, withSlashes } from "../../lib/core/listed_paths.ts";
import {
  LOCAL_PATH,
  locationOf,
  parseUrl,
  pathOfFileUrl,
  toLocations,
} from "../../lib/core/locations.ts";
import { withoutSecrets } from "../../lib/core/secrets.ts";
import { candidateUrls } from "../../lib/entries/remote_store.ts";
import { candidatePaths } from "../../obda/data_files.ts";
import { scratch, seeded } from "../support/files.ts";

Deno.test("a file: URL gives the path that node:url gives, on Windows too", () => {
  const names = fc.array(fc.stringMatching(/^[a-z][a-z é%#?&+]{0,6}$/), { minLength: 1 });
  fc.assert(
    fc.property(names, (steps) => {
      const { href } = pathToFileURL(`/${steps.join("/")}`);
      assert.equal(locationOf(href), fileURLToPath(href));
      for (const [start, root] of [["file:///C:/", "C:\\"], ["file://host/s/", "\\\\host\\s\\"]]) {
        const url = new URL(href.replace("file:///", start));
        assert.equal(pathOfFileUrl(url, win32.sep), win32.join(root, ...steps));
      }
    }),
    seeded(),
  );
  assert.throws(() => pathOfFileUrl(new URL("file:///a%2Fb"), "/"), /holds a slash/);
  assert.throws(() => pathOfFileUrl(new URL("file://host/a"), "/"), /names a host/);
  assert.throws(() => pathOfFileUrl(new URL("file:///a"), win32.sep), /names no drive/);
});

Deno.test("lists of places take URLs, and name the item that is wrong", () => {
  assert.deepEqual(toLocations("files", ["a", new URL("file:///b")]), ["a", "/b"]);
  assert.throws(() => toLocations("files", ["a", 1]), /files\[1\] must be a path or URL/);
  assert.throws(() => toLocations("to", "https://example.org/a", LOCAL_PATH), /a local path/);
});

Deno.test("paths are recorded with slashes, and read with either kind", () => {
  assert.equal(relativeTo("C:\\lab\\db", "C:\\lab\\data\\a.fa", win32), "../data/a.fa");
  assert.equal(relativeTo("/lab/db", "/lab/a\\b.fa", posix), "../a\\b.fa");
  assert.deepEqual(stepsOf("data\\x/a.fa", win32), ["data", "x", "a.fa"]);
  assert.deepEqual(stepsOf("/data/a\\b.fa", posix), ["data", "a\\b.fa"]);
  assert.equal(withSlashes("..\\a.fa", "\\\\host\\share\\a.fa", posix), "../a.fa");
});

Deno.test("a store that was built on Windows finds its data elsewhere", () => {
  const file = { path: "C:\\lab\\data\\a.fa", relativePath: "..\\data\\a.fa", size: 1 };
  assert.equal(candidatePaths(file, "/lab/db")[0], "/lab/data/a.fa");
  assert.deepEqual(candidatePaths(file, "/lab/db", "/d"), [
    "/d/lab/data/a.fa",
    "/d/data/a.fa",
    "/d/a.fa",
  ]);
  assert.equal(candidateUrls(file, "https://example.org/db")[0], "https://example.org/data/a.fa");
});

Deno.test("secrets are cut from the URLs in a sentence, and nothing else is", () => {
  const spaced = "https://h/my file?sig=1";
  assert.equal(
    withoutSecrets(`No https://u:p@h/a?s=1: try "ftp://u:p@h/b", or ${spaced}. Why?`, [spaced]),
    'No https://h/a: try "ftp://h/b", or https://h/my file. Why?',
  );
});

Deno.test("an open file knows when its path has other content", () => {
  using folder = scratch();
  const changes = [
    (path) => Deno.writeTextFileSync(path, "longer"),
    (path) => Deno.utimeSync(path, 1e9, 1e9),
    (path) => Deno.renameSync(folder.write("b", "same"), path),
    (path) => Deno.removeSync(path),
  ];
  for (const change of changes) {
    using file = new LocalFile(folder.write("a", "same"));
    assert.ok(file.isCurrent());
    change(file.path);
    assert.ok(!file.isCurrent(), String(change));
  }
});

Deno.test("a password that spoils its URL is not shown", () => {
  for (const mark of "/?#") {
    const url = `https://me:hid${mark}den@example.org/a.fa?key=hidden`;
    assert.throws(() => parseUrl(url), { message: /^"https:\/\/example.org\/a.fa" is not.*%2F/ });
    assert.equal(withoutSecrets(`read ${url}.`), "read https://example.org/a.fa.");
  }
  assert.equal(withoutSecrets("https://example.org/a@2/b"), "https://example.org/a@2/b");
});

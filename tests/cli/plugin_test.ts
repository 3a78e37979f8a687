import assert from "node:assert/strict";
import { scratch } from "../support/files.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

const format = (name, mark) =>
  `{
  name: "${name}",
  detect: (head) => head.startsWith("${mark} "),
  createScanner: (entries) => ({
    scan(lines) {
      while (lines.next()) {
        if (lines.startsWith("${mark} ")) {
          entries.begin();
          entries.key(lines.text().slice(4));
        } else entries.include();
      }
    },
  }),
}`;
const DATA = "SEQ a\nACGT\nSEQ b\nGGCC\n";

Deno.test("--plugin takes a format or a list, from a file of any name, more than once", async () => {
  using folder = scratch();
  const run = (...args) => flatdexOutput(args, { cwd: folder.root });
  folder.write("s.txt", DATA);
  folder.write("one #1?%41.ts", `export default ${format("seqlines", "SEQ")};`);
  folder.write("two.js", `export default [${format("x", "XXX")}, ${format("y", "YYY")}];`);
  folder.write("y.txt", "YYY k\nvalue\n");
  const plugins = ["--plugin", "one #1?%41.ts", "--plugin=two.js"];
  assert.equal(await run("get", "s.txt", "b", ...plugins), "SEQ b\nGGCC\n");
  assert.equal(await run("keys", "y.txt", ...plugins), "k\n");
});

Deno.test("a store never names code to load, so its format needs --plugin again", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  folder.write("s.txt", DATA);
  folder.write("mine.ts", `export default ${format("seqlines", "SEQ")};`);
  await flatdexOutput(["index", "s.txt", "-o", "db", "--plugin", "mine.ts"], options);
  assert.doesNotMatch(Deno.readTextFileSync(folder.path("db/config.dat")), /mine/);
  const { code, stderr } = await flatdex(["get", "db", "a"], options);
  assert.notEqual(code, 0);
  assert.match(stderr, /"seqlines".*--plugin/);
});

Deno.test("a plug-in that cannot be used is named, with the cause", async () => {
  using folder = scratch();
  folder.write("s.txt", DATA);
  for (
    const [source, status, cause] of [
      [undefined, 1, /no such file/],
      ["export const format = {};", 2, /default export/],
      ["export default [];", 2, /default export/],
      ["export default { name: 'x' };", 2, /createScanner/],
      [`export default ${format("fasta", "SEQ")};`, 2, /"fasta"/],
      ["throw new Error('no licence');", 2, /no licence/],
    ]
  ) {
    if (source) folder.write("mine.ts", source);
    const args = ["keys", "s.txt", "--plugin", "mine.ts"];
    const { code, stderr } = await flatdex(args, { cwd: folder.root });
    assert.equal(code, status, stderr);
    assert.match(stderr, /^flatdex: .*mine\.ts/);
    assert.match(stderr, cause);
  }
});

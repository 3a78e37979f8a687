import assert from "node:assert/strict";
import { respellQualifiers } from "../../lib/cli/qualifiers.ts";
import { Definitions } from "../../lib/layouts/emboss/definitions.ts";
import { join } from "node:path";
import { list, ROOT, scratch } from "../support/files.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";

const DATA = ">One X1 alpha\nAC\n>Two X2 beta\nGG\n";

Deno.test("qualifiers are read as EMBOSS reads them", () => {
  const value = { value: "X" };
  const options = { dbname: value, dbresource: value, auto: {}, compressed: {}, nocompressed: {} };
  const respell = (line) => respellQualifiers(line.split(" "), options).join(" ");
  assert.equal(respell("-DBN a --dbr=b -auto c"), "--dbname=a --dbresource=b --auto c");
  assert.equal(
    respell("-nocomp -compressed N -comp=yes -noauto"),
    "--nocompressed --nocompressed --compressed",
  );
  assert.equal(respell("-dbname -auto -other"), "--dbname=-auto -other");
  assert.throws(() => respell("-db a"), /could be -dbname or -dbresource/);
});

Deno.test("definitions follow includes, variables and comments", () => {
  using folder = scratch();
  folder.write(
    "more",
    'INCLUDE "rc"\nSET wide 30\nRESOURCE Mine [\n# idlen: 1\n  acclen: "$wide"\n]\n',
  );
  const definitions = new Definitions(folder.write("rc", "include more\nRES bad [ idlen: x ]\n"));
  const sizes = definitions.sizesIn("mine");
  assert.deepEqual([sizes("id").keyLimit, sizes("acc").keyLimit], [15, 30]);
  assert.throws(() => definitions.sizesIn("bad")("id"), /idlen of the resource bad must be/);
  assert.throws(() => definitions.sizesIn("none"), /No RES definition of "none"/);
});

Deno.test("dbxfasta has EMBOSS's defaults, and fails with nothing left behind", async () => {
  using folder = scratch();
  folder.write("rc", "RES res [ type: Index ]\n");
  folder.write("a.fasta", DATA);
  folder.write("b.fa", ">Three\nTT\n");
  const run = (...args) => flatdex(args, { cwd: folder.root });
  const dbx = (...args) => run("dbxfasta", "-auto", "-embossrc", "rc", "mydb", "res", ...args);
  const failures = await Promise.all([
    dbx("-filenames", "*.fa*"),
    dbx("-filenames", "*.dat"),
    dbx("-idformat", "gcg"),
    dbx("-outfile", "a.fasta"),
  ]);
  assert.deepEqual(failures.map(({ code }) => code), [1, 1, 2, 2]);
  assert.match(failures[0].stderr, /b\.fa:1: the header ">Three" does not fit the rule idacc/);
  assert.deepEqual(list(folder.root), ["a.fasta", "b.fa", "rc"]);

  const { stdout } = await dbx();
  assert.equal(
    stdout,
    `DB mydb [\n  type: N\n  format: pearson\n  method: emboss\n  directory: ${folder.root}\n` +
      `  indexdirectory: ${folder.root}\n  fields: "id acc"\n]\n`,
  );
  assert.match(Deno.readTextFileSync(folder.path("outfile.dbxfasta")), /^entries: 2$/m);
  // As with EMBOSS, a second run can add a field.
  await dbx("-fields", "id,des");
  const [got, keys, over] = await Promise.all([
    run("get", "mydb.ent", "t*", "X1", "none"),
    run("keys", "mydb", "-n", "des"),
    run("get", "mydb.ent", "one", "-o", "mydb.pxid"),
  ]);
  assert.deepEqual([got.code, got.stdout], [3, ">Two X2 beta\nGG\n>One X1 alpha\nAC\n"]);
  assert.deepEqual([keys.stdout, over.code], ["alpha\nbeta\n", 2]);
  await run("index", folder.write("c.fa", ">Four X4 gamma\nCC\n"), "-o", "mydb.ent", "--add");
  assert.equal((await run("keys", "mydb.ent", "-n", "acc")).stdout, "x1\nx2\nx4\n");
  await dbx("-fields", "id,acc,des");
  folder.write("a.fasta", `>New X0\nA\n${DATA}`);
  await dbx("-fields", "id");
  assert.deepEqual(list(folder.root).filter((name) => name.startsWith("mydb")), [
    "mydb.ent",
    "mydb.pxid",
    "mydb.xid",
  ]);
});

Deno.test("index --add keeps a store's layout and rule, and info shows them", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  folder.write("a.fa", DATA);
  folder.write("b.fa", ">Three X3\nTT\n");
  const index = (...args) => flatdex(["index", ...args, "-o", "db", "--add"], options);
  assert.equal((await index("a.fa", "--layout", "tab", "--id-format", "dbid")).code, 0);
  assert.match(
    (await index("b.fa", "--id-format", "ncbi")).stderr,
    /cannot change how db was built/,
  );
  assert.equal((await index("b.fa", "--layout", "tab", "--id-format", "dbid")).code, 0);
  const { layout, idFormat, entries, status } = JSON.parse(
    await flatdexOutput(["info", "db", "--json"], options),
  );
  assert.deepEqual([layout, idFormat, entries, status], ["tab", "dbid", 3, "current"]);
  assert.equal(await flatdexOutput(["keys", "db"], options), "X1\nX2\nX3\n");
});

Deno.test("$EMBOSSRC gives the resource, and the folder of an EMBOSS index's data", async () => {
  using folder = scratch();
  folder.write("far/data/a.fasta", DATA);
  folder.write("index/empty", "");
  folder.write("home/.embossrc", "RES short [ type: Index idlen: 2 ]\n");
  const options = {
    cwd: folder.root,
    env: { EMBOSSRC: folder.path("rc"), HOME: folder.path("home") },
  };
  const permitted = [
    "run",
    "--no-prompt",
    "-RW",
    "--allow-env=EMBOSSRC,HOME,EMBOSS_ROOT",
    join(ROOT, "cli.ts"),
  ];
  const run = (...args) => outputOf(Deno.execPath(), [...permitted, ...args], options);
  folder.write(
    "rc/.embossrc",
    await run("dbxfasta", "db", "short", "-dir", "far/data", "-index", "index"),
  );
  // Without our record, as EMBOSS would have written it.
  folder.write(
    "index/db.ent",
    Deno.readTextFileSync(folder.path("index/db.ent")).replace(/^# flatdex.*\n/m, ""),
  );
  assert.deepEqual(await Promise.all([run("keys", "index"), run("get", "index", "Two")]), [
    "on\ntw\n",
    ">Two X2 beta\nGG\n",
  ]);
});

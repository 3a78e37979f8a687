import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BioIndexedFile, IndexedSequenceDB } from "../../mod.ts";
import { collect, list, refuses, scratch, seeded, testdata } from "../support/files.ts";
import { gzipSync } from "node:zlib";

const STORES = { obda: "db", emboss: "db.ent", tab: "db.store" };
const ids = (db, options) => Array.fromAsync(db.ids(options));
const fasta = (...headers) => headers.map((header) => `>${header}\nAC\n`).join("");
const create = (folder, layout, paths, options) =>
  IndexedSequenceDB.create(folder.path(STORES[layout]), paths, { layout, ...options });

async function headers(source, keys, options) {
  const missing = [], onMissing = (key) => missing.push(key);
  const text = await collect(source.streamByKey(keys, { wildcards: true, onMissing, ...options }));
  return [...text.match(/(?<=^>).*/gm) ?? [], ...missing.map((key) => `no ${key}`)];
}

for (const layout of Object.keys(STORES)) {
  Deno.test(`${layout}: a key with * or ? is itself first, and a pattern otherwise`, async () => {
    using folder = scratch();
    await using db = await create(
      folder,
      layout,
      folder.write("a.fa", fasta("b2", "a*01", "a101", "b1", "c")),
    );
    assert.equal(db.layout, layout);
    assert.deepEqual(
      await headers(db, ["c", "a*01", "b?", "x*", "y", "a*1", "a\\**", "c"]),
      ["c", "a*01", "b1", "b2", "a*01", "a101", "a*01", "c", "no y", "no x*"],
    );
    assert.deepEqual(await headers(db, "b?", { wildcards: false }), ["no b?"]);
    assert.deepEqual(await ids(db, { pattern: "?1*" }), ["a101", "b1"]);
  });

  Deno.test(`${layout}: files come and go under the recorded rule, all or nothing`, async () => {
    using folder = scratch();
    const a = folder.write("x/a.fa", fasta("em:a1 one")),
      b = folder.write("y/b.fa", fasta("em:b1 two"));
    await (await create(folder, layout, a, { idFormat: "gcgid" })).close();
    await using db = await IndexedSequenceDB.open(folder.path(STORES[layout]));
    const bad = folder.write("bad.fa", fasta("em:c1", "c2 X1")), before = list(folder.root);
    await refuses(
      db.addFile([b, bad]),
      "bad-format",
      /bad\.fa:3: the header ">c2 X1" does not fit the rule gcgid .* it fits simple, idacc/,
    );
    assert.deepEqual([await ids(db), list(folder.root)], [["a1"], before]);
    await db.addFile(b);
    assert.deepEqual([await ids(db), (await db.verify()).entries], [["a1", "b1"], 2]);
    folder.write("x/a.fa", fasta("em:z1 one", "em:z2"));
    await refuses(db.has("z1"), "stale-index", /a\.fa/);
    await db.addFile(a);
    await db.removeFile(b);
    assert.deepEqual([await headers(db, "*"), db.size], [["em:z1 one", "em:z2"], 2]);
  });

  Deno.test(`${layout}: a store moves with its data, and replaces only its like`, async () => {
    using folder = scratch();
    const path = folder.write("old/a.fa", `\ufeff${fasta("a", "b").replaceAll("\n", "\r\n")}`);
    const build = () =>
      IndexedSequenceDB.create(folder.path("old", STORES[layout]), path, {
        layout,
        overwrite: true,
      });
    await (await build()).close();
    await (await build()).close();
    Deno.renameSync(folder.path("old"), folder.path("new"));
    await using db = await IndexedSequenceDB.open(folder.path("new", STORES[layout]));
    assert.equal(await collect(db.streamByKey(["b", "a"])), ">b\r\nAC\r\n>a\r\nAC\r\n");
    for (
      const name of {
        obda: ["db"],
        emboss: ["db.ent", "db.xac", "db.pxtx"],
        tab: ["db.store", "db.store.index"],
      }[layout]
    ) {
      const theirs = folder.write(name, "HEADER    my work\n");
      await refuses(
        create(folder, layout, folder.path("new/a.fa"), { overwrite: true }),
        "not-a-store",
      );
      assert.deepEqual(list(folder.root), [name, "new"]);
      Deno.removeSync(theirs);
    }
  });
}

Deno.test("a pattern gives a data file's entries in file order, each once", async () => {
  using folder = scratch();
  await using file = await BioIndexedFile.open(folder.write("a.fa", fasta("b 1", "a", "c", "b 2")));
  assert.deepEqual(await headers(file, "?"), ["b 1", "a", "c", "b 2"]);
  await using subset = await file.getSubset([3, 2]);
  assert.deepEqual(await headers(subset, ["b*", "a*"]), ["b 2", "no a*"]);
  await using db = await create(folder, "obda", testdata("entries.dat"));
  const text = await collect(db.streamByKey("X*", { namespace: "ACC", wildcards: true }));
  assert.equal(text, Deno.readTextFileSync(testdata("entries.dat")));
});

Deno.test("a pattern that matches very many keys of a file still gives file order", async () => {
  using folder = scratch();
  const names = Array.from({ length: 140_000 }, (_, i) => `r${140_000 - i}`);
  await using file = await BioIndexedFile.open(
    folder.write("a.fa", ">x\n" + names.map((name) => `>${name}\n`).join("")),
  );
  assert.equal((await headers(file, "r*")).join(), names.join());
});

Deno.test("the header rules give OBDA keys as the header spells them", async () => {
  const cases = [
    [
      "simple",
      "Ab-1.x Heat-shock\t(HSP70), 5'end.",
      "Ab-1.x",
      "Ab-1.x",
      "",
      "(HSP70), 5'end Heat-shock",
    ],
    ["idacc", "Id1 (X12345) two words", "Id1", "X12345", "", "two words"],
    ["idsv", "Id1 X12345.2 kinase", "Id1", "X12345", "X12345.2", "kinase"],
    ["gcgid", "em:Id1.2 X12345", "Id1", "Id1", "", ".2 X12345"],
    ["gcgidacc", "em:Id1 NM_000123", "Id1", "NM", "", "_000123"],
    ["dbid", "em Id1 kinase", "Id1", "Id1", "", "kinase"],
    ["ncbi", "gi|123|gb|AB000001.2|LOC1 kinase", "LOC1", "AB000001", "123", "kinase"],
    [undefined, "sp|P1|K_HUMAN a kinase", "sp|P1|K_HUMAN", "P1", "", "a kinase"],
  ];
  for (const [idFormat, header, ...expected] of cases) {
    using folder = scratch();
    const fields = ["id", "acc", "sv", "des"];
    await using db = await create(folder, "obda", folder.write("a.fa", fasta(header)), {
      idFormat,
      fields,
    });
    const keysIn = (namespace) => ids(db, { namespace }).then((keys) => keys.join(" "), () => "");
    assert.deepEqual(await Promise.all(fields.map(keysIn)), expected);
    assert.deepEqual(await headers(db, expected[0]), [header]);
  }
});

Deno.test("fields choose the namespaces, and the optional ones add to the usual", async () => {
  using folder = scratch();
  const entry = (n) =>
    `ID   E${n}_T Reviewed; 2 AA.\nAC   P${n};\nDE   RecName: Full=Word${n} kinase;\nGN   Name=g${n};\n` +
    `OS   Homo sapiens.\nOX   NCBI_TaxID=9606;\nKW   Kw${n}.\n${
      "CC   padding\n".repeat(n % 7)
    }SQ   SEQUENCE   2 AA;\n     MK\n//\n`;
  // Enough entries for some to lie across two chunks of the scan.
  const path = folder.write("a.dat", Array.from({ length: 4000 }, (_, n) => entry(n)).join(""));
  const namespaces = async (fields) => {
    await using db = await create(folder, "obda", path, { fields });
    return db.getIndexStore().secondaryNamespaces;
  };
  assert.deepEqual(await namespaces(["id"]), []);
  assert.deepEqual(await namespaces(["gene", "org"]), ["ACC", "GENE", "TAXON"]);
  for (const layout of ["obda", "emboss"]) {
    await using db = await create(folder, layout, path, { fields: ["des", "keyword"] });
    assert.deepEqual([
      (await ids(db, { namespace: "des" })).length,
      (await ids(db, { namespace: "keyword" })).length,
    ], [4001, 4000]);
    assert.equal(await collect(db.streamByKey("Word3999", { namespace: "des" })), entry(3999));
  }
});

Deno.test("options that a layout or format cannot honour are refused", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", fasta("a")), flat = testdata("entries.dat");
  const cases = [
    ["obda", flat, { idFormat: "ncbi" }, /for FASTA headers/],
    ["obda", path, { idFormat: "nbci" }, /one of simple/],
    ["obda", path, { fields: ["keyword"] }, /keyword cannot be indexed in FASTA/],
    ["obda", path, { fields: "id" }, /a list from/],
    ["emboss", flat, { fields: ["gene"] }, /no place for the field gene/],
    ["emboss", path, { upperCaseKeys: true }, /for OBDA stores/],
    ["emboss", path, { idMaker: "urn" }, /idMaker/],
    ["emboss", folder.write("a b.fa", fasta("a")), {}, /white space/],
    ["emboss", folder.write("a.gz", gzipSync(fasta("a"))), {}, /compressed/],
    ["tab", path, { fields: ["acc"] }, /no field but id/],
    ["tab", testdata("reads.fastq"), {}, /not for fastq/],
  ];
  for (const [layout, file, options, message] of cases) {
    await refuses(create(folder, layout, file, options), "invalid-argument", message);
  }
  await refuses(
    create(folder, "tab", folder.write("a.fa", fasta("a", "b", "a"))),
    "duplicate-key",
    /a\.fa:5: the same id is at .*a\.fa:1/,
  );
  assert.deepEqual(list(folder.root), ["a b.fa", "a.fa", "a.gz"]);
});

Deno.test("upper-cased copies are found, but are not entries of their own", async () => {
  using folder = scratch();
  const warnings = [], onWarning = ({ message }) => warnings.push(message);
  await using db = await create(
    folder,
    "obda",
    folder.write("a.fa", fasta("abc", "de", "DE", "F")),
    { upperCaseKeys: true, onWarning },
  );
  assert.deepEqual([await ids(db), db.size], [["ABC", "DE", "F", "abc", "de"], 4]);
  assert.deepEqual(await headers(db, ["ABC", "DE", "de"]), ["abc", "DE", "de"]);
  assert.deepEqual(warnings, ['EMBOSS finds only one of the ids that it reads as "DE"']);
  await db.addFile(folder.write("b.fa", fasta("ABC x", "g")));
  assert.deepEqual(await headers(db, ["ABC", "G"]), ["ABC x", "g"]);
  assert.deepEqual([
    (await Array.fromAsync(db.sequenceIterator())).length,
    (await db.verify()).entries,
  ], [6, 6]);
});

Deno.test("a lookup says where EMBOSS's folding or cutting bears on it", async () => {
  using folder = scratch();
  const long = "L".repeat(100), warnings = [], onWarning = ({ message }) => warnings.push(message);
  const path = folder.write("a.fa", fasta("A-b", "a_b", "Plain", `${long}1`, `${long}2`));
  await using db = await create(folder, "emboss", path, { onWarning });
  const said = () => warnings.splice(0).join("\n");
  assert.match(said(), /id keys are cut to 100 characters, which shortens 2/);
  assert.deepEqual([await headers(db, ["plain", `${long}2`]), said()], [["Plain", `${long}2`], ""]);
  assert.deepEqual(await headers(db, "a_b"), ["a_b", "A-b"]);
  assert.match(said(), /ignores case and punctuation.*"a_b" finds "A-b"/);
  assert.deepEqual(await headers(db, `${long}3`), [`no ${long}3`]);
  assert.match(said(), /cuts keys to 100 .* is not there, though EMBOSS would give/);
  assert.deepEqual([await ids(db, { pattern: "A-*" }), said()], [["a_b"], ""]);
  assert.deepEqual(await ids(db, { pattern: "*2" }), []);
  assert.match(said(), /"\*2" may miss longer ones/);
});

Deno.test("a B+tree of any shape holds what a map would", async () => {
  const { createDatabase } = await import("../../lib/indexed/build_database.ts");
  const word = fc.stringMatching(/^[ab1]{1,4}$/);
  const entries = fc.array(fc.tuple(word, word, word), { maxLength: 300, size: "max" });
  await fc.assert(
    fc.asyncProperty(
      entries,
      fc.integer({ min: 150, max: 400 }),
      fc.boolean(),
      async (rows, pageSize, compressed) => {
        using folder = scratch();
        const path = folder.write("a.fa", fasta(...rows.map((row) => row.join(" "))));
        const sizes = () => ({
          keyLimit: 4,
          pageSize,
          secondaryPageSize: 140,
          cacheSize: 9,
          secondaryCacheSize: 9,
        });
        const fields = ["id", "acc", "des"];
        await createDatabase(folder.path("db.ent"), [path], {
          format: "fasta",
          idFormat: "idacc",
          fields,
          emboss: { sizes, compressed },
        });
        await using db = await IndexedSequenceDB.open(folder.path("db.ent"));
        for (const [i, namespace] of fields.entries()) {
          const expected = Map.groupBy(rows, (row) => row[i]), keys = [...expected.keys()].sort();
          assert.deepEqual(await ids(db, { namespace }), keys);
          const found = await headers(db, [...keys, "c"], { namespace });
          assert.deepEqual(found.sort(), [...rows.map((row) => row.join(" ")), "no c"].sort());
        }
        assert.equal((await db.verify()).entries, rows.length);
      },
    ),
    seeded(25),
  );
});

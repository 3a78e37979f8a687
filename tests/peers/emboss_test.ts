import assert from "node:assert/strict";
import { basename } from "node:path";
import { HEADER_RULES } from "../../lib/formats/shared/keys/header_rules.ts";
import { IndexedSequenceDB } from "../../mod.ts";
import { corpus } from "../support/corpus.ts";
import { collect, list, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { flatdexOutput, outputOf } from "../support/run.ts";
import { contents, embossSite, entriesIn, fetched } from "./emboss.ts";

const number = (n) => String(n).padStart(5, "0");

/** 900 entries in three files. Every field has keys of one entry, of two, and of hundreds. */
function writeEntries(site) {
  const entries = new Random(7).shuffled(Array.from({ length: 900 }, (_, n) => {
    const id = n === 500 || n === 501 ? "S00450" : `S${number(n)}`,
      acc = n % 3 === 1 ? "MANY00001" : `AC${number(n === 6 ? 3 : n)}`;
    const sv = `${acc}.${n % 2 + 1}`, des = [`w${number(n)}`, `pair${number(n >> 1)}`, "common"];
    return {
      id: [id],
      acc: [acc],
      sv: [sv],
      des,
      text: `>${id} ${sv} ${des.join(" ")}\nACGT\nAC\n`,
    };
  }));
  for (const [i, name] of ["a", "b", "c"].entries()) {
    site.write(
      `data/${name}.fasta`,
      entries.slice(300 * i, 300 * i + 300).map(({ text }) => text).join(""),
    );
  }
  return entries;
}

/** First, last, middle, absent, duplicate and wildcard keys. */
const QUERIES = {
  id: ["S00000", "S00899", "s00449", "A", "S004495", "T1", "S00450", "S0001*", "S00?17", "*333"],
  acc: ["AC00000", "MANY00001", "AC00450", "AC00001", "Z", "AC00003", "AC0002*", "AC00?17"],
  sv: ["AC00000.1", "MANY00001.2", "AC00450.1", "AC00000.2", "MANY00001.1", "AC0002*"],
  des: ["common", "w00899", "w00123", "aaa", "zzz", "pair00007", "w0000*"],
};

async function checkQueries(entries, find, fields = Object.keys(QUERIES), skip = () => false) {
  for (const field of fields) {
    const queries = QUERIES[field].filter((query) => !skip(query, field));
    const found = await Promise.all(queries.map((query) => find(query, field)));
    queries.forEach((query, i) => {
      const pattern = new RegExp(`^${query.replace("*", ".*").replace("?", ".")}$`, "i");
      const expected = entries.filter((entry) => entry[field].some((key) => pattern.test(key)));
      assert.deepEqual(found[i], expected.map(({ text }) => text).sort(), `${field}:${query}`);
    });
  }
}

const parameter = (site, file, name) =>
  Number(new RegExp(`^${name} +(\\d+)`, "m").exec(Deno.readTextFileSync(site.path(file)))[1]);
const ALL_FIELDS = ["-idformat", "idsv", "-fields", "id,acc,sv,des"];

for (const compression of ["-compressed", "-nocompressed"]) {
  testWith(["EMBOSS"], `we fetch from dbxfasta's deep trees (${compression})`, async () => {
    using site = embossSite();
    const entries = writeEntries(site);
    await site.theirs("dbxfasta", "-dbresource", "deep", ...ALL_FIELDS, compression);
    for (const tree of ["id", "ac", "sv", "de"]) {
      assert.ok(parameter(site, `theirs/db.px${tree}`, "Level") >= 2);
    }
    await using db = await site.open("theirs/db.ent");
    await checkQueries(entries, (query, field) => fetched(db, query, field));
    assert.deepEqual([db.layout, db.size, (await db.verify()).entries], ["emboss", 900, 900]);
  });

  testWith(["EMBOSS"], `EMBOSS fetches from our deep trees (${compression})`, async () => {
    using site = embossSite();
    const entries = writeEntries(site);
    await site.ours("dbxfasta", "-dbresource", "deep", ...ALL_FIELDS, compression);
    for (const tree of ["id", "ac", "sv", "de"]) {
      assert.ok(parameter(site, `ours/db.px${tree}`, "Level") >= 2);
    }
    const fields = compression === "-compressed" ? undefined : ["acc", "des"];
    await checkQueries(entries, (query, field) => site.entret(`db-${field}:${query}`), fields);
    for (const field of ["id", "acc", "des"]) {
      const args = ["-auto", "-stdout", "-dbname", "db", "-indexdir", "ours", "-field", field];
      assert.doesNotMatch(await outputOf("dbxreport", args, site.options), /bad|error|unknown/i);
    }
    await using db = await site.open("ours/db.ent");
    assert.equal((await db.verify()).secondaryKeys, 900 * 5);
  });
}

testWith(["EMBOSS"], "we fetch from dbifasta's index, under each of its rules", async () => {
  using site = embossSite();
  const entries = writeEntries(site);
  for (
    const [name, text] of [["a", "gb|AB000001.2|LOC1 x"], ["b", "Id1 X12345.2 Heat-shock (HSP70)"]]
  ) {
    site.write(`data/${name}.fa`, `>${text}\nAC\n`);
  }
  await site.theirs(
    "dbifasta",
    "-filenames",
    "*.fasta",
    "-idformat",
    "idacc",
    "-fields",
    "acc,des",
  );
  const warnings = [], twins = entries.filter(({ id }) => id[0] === "S00450");
  await using db = await site.open("theirs", {
    onWarning: ({ message }) => warnings.push(message),
  });
  // It keeps one entry of a repeated id, and files the others' keys under that one.
  const [kept] = await fetched(db, "S00450");
  const indexed = entries.filter((entry) => !twins.includes(entry) || entry.text === kept);
  assert.deepEqual([db.layout, db.size, indexed.length], ["cdrom", 898, 898]);
  await checkQueries(indexed, (query, field) => fetched(db, query, field), ["id", "acc", "des"]);
  assert.match(warnings[0], /\.fasta:\d+: .* was filed under this entry, which lacks it/);
  site.define(
    await flatdexOutput(["info", "theirs", "--emboss", "--data-dir", "data"], site.options),
  );
  assert.deepEqual(await site.entret("db-id:S00007"), await fetched(db, "s00007"));

  await site.theirs("dbifasta", "-filenames", "*.fa", "-idformat", "ncbi", "-fields", "acc,sv,des");
  await using ncbi = await site.open("theirs/entrynam.idx");
  assert.deepEqual(await Array.fromAsync(ncbi.ids({ namespace: "sv" })), [
    "AB000001.2",
    "X12345.2",
  ]);
  assert.deepEqual(await fetched(ncbi, "AB*.2", "sv"), [">gb|AB000001.2|LOC1 x\nAC\n"]);
  assert.equal((await ncbi.verify()).entries, 2);
});

function randomHeader(random, rule) {
  const pick = (...items) => random.choice(items), digits = (n) => random.letters("0123456789", n);
  const word = () => random.letters("ABCXYZabcxyz0123456789_-", 1 + random.below(pick(4, 9, 22)));
  const accession = () =>
    pick(
      random.letters("ABNMxy", 1 + random.below(3)) + pick("", "", "_") +
        digits(2 + random.below(7)),
      `${pick("P", "Q")}${digits(1)}${random.letters("AB19", 3)}${digits(random.below(3))}`,
      word(),
    ) + pick("", "", `.${digits(1 + random.below(2))}`);
  const gap = () => pick(" ", " ", "  ", "\t"), bracketed = (text) => pick(text, text, `(${text})`);
  const token = () =>
    pick(word(), accession(), random.letters("ab1.,;:()[]'/=|*?+", 1 + random.below(20)));
  const tail = () => Array.from({ length: random.below(5) }, () => gap() + token()).join("");
  const tag = () =>
    pick(..."gb emb dbj tpd tpg sp ref lcl bbs pir prf gnl pat pdb tr xyz".split(" "));
  const barred = () =>
    [tag(), ...Array.from({ length: 1 + random.below(3) }, accession)].join("|") +
    pick("", "", "|");
  return ">" + {
    simple: () => pick(word(), accession(), barred()),
    idacc: () => accession() + gap() + bracketed(accession()),
    idsv: () => accession() + gap() + bracketed(accession() + pick("", ".1", "-22")),
    gcgid: () => `${word()}:${accession()}`,
    gcgidacc: () => `${word()}:${word()}${gap()}${accession()}`,
    dbid: () => word() + gap() + accession(),
    ncbi: () =>
      pick(
        accession() + gap() + bracketed(accession()),
        barred(),
        `gi|${digits(5)}${pick("", "|", `|${barred()}`, `|${barred()}`)}`,
        `gnl|BL_ORD_ID|${digits(2)} ${pick(barred(), word())}`,
      ),
  }[rule]() + tail();
}

for (const rule of ["simple", "idacc", "idsv", "gcgid", "gcgidacc", "dbid", "ncbi"]) {
  testWith(["EMBOSS"], `our keys are dbxfasta's for random headers under ${rule}`, async () => {
    using site = embossSite();
    const random = new Random(rule.length + Number(Deno.env.get("SEED") ?? 0));
    const headers = Array.from({ length: 700 }, () => randomHeader(random, rule));
    const { fitting, refused = [] } = Object.groupBy(
      headers,
      (header) => HEADER_RULES[rule].parse(header) ? "fitting" : "refused",
    );
    assert.ok(fitting.length > 400);
    site.write("data/a.fasta", fitting.map((header) => `${header}\nAC\n`).join(""));
    const args = ["-dbresource", "plain", "-idformat", rule, "-fields", "id,acc,sv,des"];
    await Promise.all([site.theirs("dbxfasta", ...args), site.ours("dbxfasta", ...args)]);
    await using theirs = await site.open("theirs/db.ent");
    await using ours = await site.open("ours/db.ent");
    for (const field of ["id", "acc", "sv", "des"]) {
      assert.deepEqual(contents(ours, field), contents(theirs, field), field);
    }
    assert.equal((await theirs.verify()).entries, fitting.length);
    // What we refuse, dbxfasta finds no id in either. On "tr|P12345" it never finishes.
    const tried = refused.filter((header) => !/(tr|xyz)\|[^|\s]+(\s|$)/.test(header));
    if (tried.length === 0) return;
    site.write("data/a.fasta", tried.map((header) => `${header}\nAC\n`).join(""));
    await site.theirs("dbxfasta", ...args);
    await using none = await site.open("theirs/db.ent");
    assert.deepEqual(await Array.fromAsync(none.ids()), []);
  });
}

const FLAT_FILES = {
  SWISS: ["uniprot", "part1.swiss", "multi_ex.txt", "A0A0A0MSM0.dat"],
  EMBL: ["embl", "part1.embl", "part2.embl", "X56734.embl", "AE017046.embl"],
  GB: ["genbank", "cor6_6.gb", "pri1.gb", "gbvrl1_start.seq", "NC_005816.gb"],
};

for (const [format, [folder, ...files]] of Object.entries(FLAT_FILES)) {
  testWith(["EMBOSS", "corpus"], `${format} indexes go both ways, in all six fields`, async () => {
    using site = embossSite();
    for (const file of files) Deno.symlinkSync(corpus(folder, file), site.path("data", file));
    const args = ["-idformat", format, "-filenames", "*", "-fields"], fields = "acc,sv,des,key,org";
    await Promise.all([
      site.theirs("dbxflat", "-dbresource", "wide", ...args, `id,${fields}`),
      site.theirs("dbiflat", ...args, fields, "-outfile", "dbi.log"),
      site.ours("dbxflat", "-dbresource", "wide", ...args, `id,${fields}`),
    ]);
    await using theirs = await site.open("theirs/db.ent");
    await using cdRom = await site.open("theirs/division.lkp");
    await using ours = await site.open("ours/db.ent");
    for (const field of ["id", ...fields.split(",")]) {
      const [our, their] = [contents(ours, field), contents(theirs, field)];
      // Of a GenBank ACCESSION or VERSION line, dbxflat files only one token.
      if (format !== "GB" || !["acc", "sv"].includes(field)) assert.deepEqual(our, their, field);
      else assert.deepEqual(their.filter((line) => !our.includes(line)), [], field);
      const keys = our.map((line) => line.split(" ")[0]).filter((key) => !/[*?]/.test(key));
      for (const key of [keys[0], keys[keys.length >> 1], keys.at(-1), "absent"]) {
        const expected = await fetched(ours, key, field);
        assert.equal(expected.length === 0, key === "absent");
        assert.deepEqual(await site.entret(`db-${field}:${key}`), expected, `${field}:${key}`);
      }
    }
    const all = await fetched(ours, "*");
    assert.ok(all.length >= files.length);
    for (const db of [ours, theirs, cdRom]) {
      assert.equal((await db.verify()).entries, all.length);
      assert.deepEqual(await fetched(db, "*"), all);
    }
  });
}

testWith(["EMBOSS"], "FASTQ indexes have the keys of dbxflat's", async () => {
  using site = embossSite();
  Deno.copyFileSync(testdata("reads.fastq"), site.path("data/reads.dat"));
  const args = ["-dbresource", "plain", "-idformat", "fastq", "-fields", "id,des"];
  await Promise.all([site.theirs("dbxflat", ...args), site.ours("dbxflat", ...args)]);
  await using theirs = await site.open("theirs/db.ent");
  await using ours = await site.open("ours/db.ent");
  for (const field of ["id", "des"]) {
    assert.deepEqual(contents(ours, field), contents(theirs, field));
  }
  assert.deepEqual(await site.entret("db-id:single"), await fetched(ours, "single"));
});

testWith(
  ["EMBOSS"],
  "a resource and the qualifiers give the files that they give dbxfasta",
  async () => {
    using site = embossSite();
    for (const name of ["a.fa", "b.fa", "old.fa", "c.seq", "d.txt"]) {
      site.write(
        `data/${name}`,
        `>${name} X1 x\nAC\n`,
      );
    }
    const args = [
      "mixed",
      "-FILE",
      "*.*",
      "-exclude=old*,*.txt",
      "-fields",
      "ID,acc,sv,d",
      "-rel",
      "7.1",
      "-date",
      "01/02/26",
      "-compressed",
      "N",
    ];
    await Promise.all([
      site.theirs("dbxfasta", "-dbres", ...args),
      site.ours("dbxfasta", "-dbres", ...args),
    ]);
    assert.deepEqual(list(site.path("ours")), list(site.path("theirs")));
    for (const name of list(site.path("ours")).filter((name) => !name.includes(".x"))) {
      const [our, their] = ["ours", "theirs"].map((where) =>
        Deno.readTextFileSync(site.path(where, name))
      );
      assert.equal(our.replace(/^# flatdex .*\n/m, ""), their, name);
    }
    await outputOf("dbxcompress", [
      "-auto",
      "-dbname",
      "db",
      "-indexdir",
      "ours",
      "-field",
      "id",
      "-outfile",
      "log",
    ], site.options);
    await using db = await site.open("ours/db.ent");
    assert.deepEqual(await Array.fromAsync(db.ids()), ["a.fa", "b.fa", "c.seq"]);
  },
);

testWith(["EMBOSS"], "what dbxfasta files under the wrong id is named and left out", async () => {
  using site = embossSite();
  site.write("data/a.fasta", ">one X1 naïve\nAC\n>two\nGG\n>three X3\nTT\n");
  await site.theirs("dbxfasta", "-dbresource", "plain", "-fields", "id,des");
  const warnings = [];
  await using db = await site.open("theirs/db.ent", {
    onWarning: ({ message }) => warnings.push(message),
  });
  assert.deepEqual(await fetched(db, "one"), [">one X1 naïve\nAC\n"]);
  assert.deepEqual(await fetched(db, "naïve", "des"), [">one X1 naïve\nAC\n"]);
  assert.match(
    warnings.join("\n"),
    /^\S+a\.fasta:3: the header did not fit .* under the id "one"; it is left out$/,
  );
});

testWith(["EMBOSS"], "info --emboss defines a store of any layout", async () => {
  using site = embossSite();
  const paths = [
    site.write("data/a.fa", ">Low1 x\nMKLF\n"),
    site.write("data/b.fa", ">B2\nMPQE\n"),
  ];
  for (
    const [name, options] of Object.entries({
      obda: { upperCaseKeys: true },
      "my-db.ent": {},
      tab: { layout: "tab" },
    })
  ) {
    await (await IndexedSequenceDB.create(site.path("ours", name), paths, options)).close();
    const definition = await flatdexOutput(["info", `ours/${name}`, "--emboss"], site.options);
    assert.match(definition, /type: P/);
    site.define(definition);
    const db = definition.split(" ")[1];
    assert.deepEqual([await site.entret(`${db}:Low1`), await site.entret(`${db}-id:B2`)], [[
      ">Low1 x\nMKLF\n",
    ], [">B2\nMPQE\n"]], name);
  }
});

testWith(
  ["EMBOSS"],
  "EMBOSS finds lower-case keys in an OBDA store only with the switch",
  async () => {
    using site = embossSite();
    const text = ">Abc ab000001.1 Kinase\nAC\n>ZED AB000002.1\nGG\n>low AB000003.1\nTT\n";
    const path = site.write("data/a.fa", text), [abc, zed, low] = text.split(/(?=>)/);
    const index = async (...more) => {
      await flatdexOutput([
        "index",
        path,
        "-o",
        "db",
        "--id-format",
        "idsv",
        "--fields",
        "id,acc,sv,des",
        ...more,
      ], site.options);
      site.define(await flatdexOutput(["info", "db", "--emboss"], site.options));
    };
    await index();
    assert.deepEqual([await site.entret("db-id:Abc"), await site.entret("db-id:ZED")], [[], [zed]]);
    await index("--upper-case-keys");
    const expected = {
      "id:Abc": abc,
      "id:low": low,
      "id:ZED": zed,
      "acc:ab000001": abc,
      "acc:AB000003": low,
      "sv:ab000001.1": abc,
      "des:kinase": abc,
    };
    for (const [query, entry] of Object.entries(expected)) {
      assert.deepEqual(
        await site.entret(`db-${query}`),
        [entry],
        query,
      );
    }
    await using db = await site.open("db");
    assert.deepEqual(
      entriesIn(await collect(db.streamByKey("*", { wildcards: true }))),
      entriesIn(text),
    );
  },
);

testWith(["EMBOSS"], "every key of the indexes that come with EMBOSS is read", async () => {
  for (const name of ["edam", "drcat", "so", "swo", "ro", "go"]) {
    const path = `/usr/share/EMBOSS/index/${name}.ent`;
    await using db = await IndexedSequenceDB.open(path);
    for (const [namespace, tree] of [["id", "pxid"], ["acc", "pxac"], ["des", "pxde"]]) {
      const count = /^Count +(\d+)/m.exec(Deno.readTextFileSync(path.replace(/ent$/, tree)))[1];
      const keys = (await Array.fromAsync(db.keyBatches({ namespace }))).flat();
      assert.equal(keys.length, Number(count), `${basename(path)} ${namespace}`);
    }
  }
});

testWith(
  ["EMBOSS", "corpus"],
  "dbiflat's mixed-case ids and made-up versions are found",
  async () => {
    using site = embossSite();
    site.write("data/a.gb", Deno.readFileSync(corpus("genbank/pBAD30.gb")));
    site.write("data/a.dat", Deno.readFileSync(testdata("entries.dat")));
    await site.theirs("dbiflat", "-filenames", "a.gb", "-idformat", "GB");
    await using genbank = await site.open("theirs");
    for (const key of ["pBAD30", "PBAD30", "pbad30", "p*", "*bad3?"]) {
      assert.match((await fetched(genbank, key)).join(), /^LOCUS +pBAD30/, key);
    }
    assert.equal((await genbank.verify()).entries, 1);
    await genbank.close();
    await site.theirs("dbiflat", "-filenames", "a.dat", "-idformat", "SWISS", "-fields", "acc,sv");
    await using swiss = await site.open("theirs");
    assert.match((await fetched(swiss, "X00004*", "sv")).join(), /^ID +GLB2_TEST/);
  },
);

testWith(
  ["EMBOSS"],
  "a pattern longer than the cut keys matches whole ids, and words bring ids",
  async () => {
    using site = embossSite();
    const entries = [1, 2, 10].map((n) =>
      `>transcript_${String(n).padStart(6, "0")} X1 made up\nAC\n`
    );
    site.write("data/a.fasta", entries.join(""));
    await site.ours(
      "dbxfasta",
      "-dbresource",
      "dbxresource",
      "-fields",
      "Description,",
      "-nowarning",
    );
    await using db = await site.open("ours/db.ent");
    assert.deepEqual(await fetched(db, "transcript_00001*"), [entries[2]]);
    assert.deepEqual(await fetched(db, "made", "des"), entries);
  },
);

testWith(
  ["EMBOSS"],
  "every key of dbiflat's is found, though it sorts some out of order",
  async () => {
    using site = embossSite();
    const names = [
      "Vibrio a",
      "Vibrio a 2",
      "Vibrio a 042",
      "Vibrio a 2 1",
      "Vibrio",
      "Vibrio 3",
      "Vibrio a",
    ];
    const entries = [...names, ...names].map((name, i) =>
      `ID   AB${100 + i}; SV 1; linear; genomic DNA; STD; PRO; 4 BP.\nAC   AB${100 + i};\n` +
      `OS   ${name}\nOC   Bacteria.\nSQ   Sequence 4 BP;\n     acgt\n//\n`
    );
    site.write("data/a.dat", entries.join(""));
    await site.theirs("dbiflat", "-filenames", "a.dat", "-idformat", "EMBL", "-fields", "acc,org");
    await using db = await site.open("theirs");
    for (const name of names) {
      const expected = entries.filter((entry) => entry.includes(`OS   ${name}\n`));
      assert.deepEqual(await fetched(db, name, "org"), expected, name);
    }
    const keys = await Array.fromAsync(db.ids({ namespace: "org", prefix: "vibrio a" }));
    assert.deepEqual(keys, ["VIBRIO A", "VIBRIO A 042", "VIBRIO A 2", "VIBRIO A 2 1"]);
    assert.equal((await db.verify()).entries, entries.length);
  },
);

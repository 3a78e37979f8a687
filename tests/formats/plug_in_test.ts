import assert from "node:assert/strict";
import {
  BioIndexedFile,
  convert,
  defineFormat,
  FormatError,
  IndexedSequenceDB,
  readRecords,
  readSequences,
  registerFormat,
  writeSequences,
} from "../../mod.ts";
import { encode, refuses, scratch } from "../support/files.ts";

/** OBO ontologies, through the public API alone. */
const obo = {
  name: "obo",
  detect: (head) => head.startsWith("format-version:"),
  createScanner: (entries) => ({
    scan(lines) {
      while (lines.next()) {
        if (lines.startsWith("[Term]")) entries.begin();
        else if (lines.isBlank()) entries.end();
        else entries.include();
        if (lines.startsWith("id: ")) entries.key(lines.bytes, lines.start + 4, lines.end);
        if (lines.startsWith("is_a: ")) entries.secondaryKey("PARENT", lines.text().slice(6));
      }
    },
  }),
  parse(text) {
    const fields = text.trimEnd().split("\n").slice(1).map((line) => line.split(": "));
    const bad = fields.findIndex((field) => field.length !== 2);
    if (bad >= 0) throw new FormatError("a field needs a colon", { line: bad + 2 });
    return Object.fromEntries(fields);
  },
};
const TERMS =
  "format-version: 1.2\n\n[Term]\nid: T:1\n\n[Term]\nid: T:2\nis_a: T:1\n\n[Term]\nid: T:3\nbroken\n";

Deno.test("a user's format indexes, streams and parses as the built-in ones do", async () => {
  using folder = scratch();
  const path = folder.write("terms.obo", TERMS), child = { id: "T:2", is_a: "T:1" };
  await using file = await BioIndexedFile.open(path, { format: obo });
  assert.deepEqual([file.fileFormat, await file.getKeys()], ["obo", ["T:1", "T:2", "T:3"]]);
  assert.deepEqual(await file.read("T:2"), [child]);
  await refuses(
    file.read("T:3"),
    "bad-format",
    /obo record "T:3" at .*terms\.obo:12: a field needs/,
  );
  await refuses(
    readRecords(path, { format: obo }).toArray(),
    "bad-format",
    /terms\.obo:12: a field/,
  );

  await (await IndexedSequenceDB.create(folder.path("db"), path, { format: obo })).close();
  await using db = await IndexedSequenceDB.open(folder.path("db"));
  await refuses(db.getSequence("T:1"), "invalid-argument", /"obo", which is not built in/);
  registerFormat(obo);
  assert.deepEqual(await db.lookup("T:1", { namespace: "PARENT" }), [child]);
  assert.deepEqual(await readRecords(path, { blockRead: 1 }).toArray(), [child]);
  assert.throws(() => registerFormat({ ...obo, name: "swiss" }), /exists already/);
});

/** One entry a line, whose first word is its key. `more` hears of each line too. */
const byLine = (more = () => {}) => (entries, context) => ({
  scan(lines) {
    while (lines.next()) {
      if (lines.startsWith("#")) continue;
      entries.begin();
      entries.key(lines.text().split(" ")[0]);
      more(entries, lines.text(), context);
    }
  },
});

const PAIRS = {
  name: "pairs",
  extensions: ["prs"],
  fields: ["start"],
  detect: (head) => head.startsWith("#pairs"),
  createScanner: byLine((entries, line, { fields }) => {
    if (fields?.includes("start")) entries.secondaryKey("START", line.split(" ")[1].slice(0, 2));
  }),
  toSequence(text) {
    const [name, sequence] = text.trim().split(" ");
    return { name, sequence };
  },
  write: ({ name, sequence }) => `${name} ${sequence}`,
  opening: "#pairs\n",
  closing: "#end\n",
};

Deno.test("a defined format is read, written, converted and fetched as sequences", async () => {
  using folder = scratch();
  const format = defineFormat(PAIRS), text = "#pairs\na ACGT\nb MKE\n#end\n";
  const path = folder.write("in.txt", text);
  const records = await readSequences(path, { format }).toArray();
  assert.deepEqual(
    records.map((
      { format, name, alphabet, length, features },
    ) => [format, name, alphabet, length, features]),
    [["pairs", "a", "dna", 4, []], ["pairs", "b", "protein", 3, []]],
  );
  const [bare] = await readSequences(path, { format, sequence: false }).toArray();
  assert.deepEqual([bare.sequence, bare.length], ["", 4]);
  await writeSequences(folder.path("out.txt"), records, { format });
  assert.equal(Deno.readTextFileSync(folder.path("out.txt")), text);
  await convert(path, folder.path("out.fa"), { from: format });
  assert.equal(Deno.readTextFileSync(folder.path("out.fa")), ">a\nACGT\n>b\nMKE\n");

  await using db = await IndexedSequenceDB.create(folder.path("db"), path, {
    format,
    fields: ["start"],
  });
  assert.deepEqual(await db.getSequence("b"), records[1]);
  assert.deepEqual(await db.lookup("AC", { namespace: "START" }), [records[0]]);
  await refuses(
    IndexedSequenceDB.create(folder.path("db2"), path, { format, fields: ["gene"] }),
    "invalid-argument",
    /field gene cannot be indexed in pairs files.*start/,
  );

  registerFormat(format);
  await convert(folder.path("out.fa"), folder.path("back.prs"));
  assert.equal(Deno.readTextFileSync(folder.path("back.prs")), text);
  assert.deepEqual(await readSequences(folder.path("back.prs")).toArray(), records);
});

Deno.test("only the four documented members of a bare interpreter are read", async () => {
  using folder = scratch();
  const fail = () => assert.fail("an undocumented member was used");
  class Own {
    name = "own";
    alphabet = "dna";
    splitTags = fail;
    load = fail;
    toSequence = fail;
    #mark = "!";
    createScanner = byLine();
    parse(text) {
      return text.trim() + this.#mark;
    }
  }
  const path = folder.write("a.txt", "a 1\nb 2\n"), format = new Own();
  await using db = await IndexedSequenceDB.create(folder.path("db"), path, { format });
  assert.equal(await db.getSequence("b"), "b 2!");
  await refuses(readSequences(path, { format }).toArray(), "bad-format", /Cannot read sequence/);
});

Deno.test("a faulty format gets an error that says what is wrong with it", async () => {
  using folder = scratch();
  const input = encode("a 1\nb 2\nc 3\n");
  const scanners = [
    [() => ({ scan: (lines) => void lines.next() }), /:2: the scanner left this line/],
    [() => ({ scan: () => Promise.reject(new Error("late")) }), /must not be async/],
    [() => Promise.resolve({ scan() {} }), /createScanner must give/],
    [byLine((entries) => entries.key(7)), /:1: the scanner gave a number as a key/],
    [byLine((entries) => entries.key(undefined)), /gave undefined as a key/],
    [byLine((entries) => entries.key("abc", -1)), /a key from position -1/],
    [byLine((entries) => entries.secondaryKey("N", ["x"])), /gave a list as a key/],
    [byLine((entries) => entries.secondaryKey(null, "x")), /gave null as a namespace/],
  ];
  for (const [createScanner, cause] of scanners) {
    await assert.rejects(
      readRecords(input, { format: { name: "slip", createScanner } }).toArray(),
      cause,
    );
  }
  const slip = (members) => defineFormat({ name: "slip", createScanner: byLine(), ...members });
  await refuses(
    readSequences(input, { format: slip({ toSequence: () => ({ name: "a" }) }) }).toArray(),
    "invalid-argument",
    /toSequence must give/,
  );
  const write = (format) =>
    writeSequences(folder.path("o"), [{ name: "a", sequence: "A" }], { format });
  await refuses(write(slip({ write() {} })), "invalid-argument", /a string, not undefined/);
  await refuses(write(slip({})), "invalid-argument", /no write function/);
  assert.throws(() => slip({ tosequence() {} }), /Unknown option "tosequence"/);
  assert.throws(() => slip({ extensions: [".x"] }), /without the dot/);
  assert.throws(() => defineFormat({ name: "slip" }), /createScanner must be a function/);
});

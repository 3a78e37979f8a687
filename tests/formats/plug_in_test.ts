import assert from "node:assert/strict";
import {
  BioIndexedFile,
  FormatError,
  IndexedSequenceDB,
  readRecords,
  registerFormat,
} from "../../mod.ts";
import { refuses, scratch } from "../support/files.ts";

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

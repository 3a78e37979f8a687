// Whatever is done to an index, a lookup gives the right entries or a FlatdexError.
import assert from "node:assert/strict";
import { FlatdexError, IndexedSequenceDB } from "../../mod.ts";
import { embossSite } from "../peers/emboss.ts";
import { collect, encode, list, refuses, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";

/** Entries of one length, so that a wrong offset is likely to be that of another entry. */
const ENTRIES = Array.from(
  { length: 120 },
  (_, i) => `>S${100 + i} AC${100 + (i >> 1)} w${i % 3}\nAC\n`,
);
const FIELDS = ["-fields", "id,acc,des"];

async function assertNeverWrong(site, store, parts) {
  const random = new Random(5), outcomes = { refused: 0, served: 0 };
  for (const part of parts) {
    const whole = Deno.readFileSync(site.path(part)),
      used = whole.findLastIndex((byte) => byte !== 0);
    for (let trial = 0; trial < 24; trial++) {
      const bytes = trial % 4 === 0 ? whole.slice(0, random.below(used)) : whole.slice();
      for (let n = trial % 4; n > 0; n--) {
        bytes[random.below(used)] = random.choice([0, 1, 255, 49, random.below(256)]);
      }
      site.write(part, bytes);
      try {
        await using db = await site.open(store);
        for (const namespace of [undefined, ...db.getIndexStore().secondaryNamespaces]) {
          const keys = { ACC: ["AC100", "AC130", "AC159"], des: ["w1"] }[namespace] ??
            ["S100", "S133", "S170", "S219"];
          for (const key of keys) {
            const text = await collect(db.streamByKey(key, { namespace, onMissing() {} }));
            for (const entry of text.match(/>[^>]*/g) ?? []) {
              assert.ok(ENTRIES.includes(entry) && entry.includes(key), part);
            }
          }
        }
        assert.equal((await db.verify()).entries, ENTRIES.length);
        outcomes.served++;
      } catch (error) {
        if (!(error instanceof FlatdexError)) throw error;
        outcomes.refused++;
      }
    }
    site.write(part, whole);
  }
  assert.ok(outcomes.refused > outcomes.served, JSON.stringify(outcomes));
}

function siteWithData() {
  const site = embossSite();
  site.write("data/a.fasta", ENTRIES.join(""));
  return site;
}

testWith(
  ["EMBOSS"],
  "a cut or corrupt B+tree or CD-ROM index never gives a wrong entry",
  async () => {
    using site = siteWithData();
    await site.theirs("dbxfasta", "-dbresource", "deep", ...FIELDS);
    await assertNeverWrong(
      site,
      "theirs/db.ent",
      list(site.path("theirs")).map((name) => `theirs/${name}`),
    );
    await site.theirs("dbifasta", "-filenames", "*.fasta", "-fields", "acc,des");
    const parts = list(site.path("theirs")).filter((name) => !name.startsWith("db."));
    await assertNeverWrong(site, "theirs", parts.map((name) => `theirs/${name}`));
  },
);

Deno.test("a cut or corrupt TabIndexStore never gives a wrong entry", async () => {
  using site = siteWithData();
  await (await IndexedSequenceDB.create(site.path("db"), site.path("data/a.fasta"), {
    layout: "tab",
  })).close();
  await assertNeverWrong(site, "db", ["db", "db.index"]);
  // Without our record of checksums, as BioJava would have written it.
  const bytes = Deno.readFileSync(site.path("db"));
  site.write("db", bytes.subarray(0, String.fromCharCode(...bytes).indexOf("flatdex {") - 3));
  await assertNeverWrong(site, "db", ["db", "db.index"]);
});

testWith(["EMBOSS"], "a page that points at itself, or at the wrong page, is damage", async () => {
  using site = siteWithData();
  await site.theirs("dbxfasta", "-dbresource", "deep");
  const whole = Deno.readFileSync(site.path("theirs/db.xid")), view = new DataView(whole.buffer);
  const count = (node) => view.getUint32(node + 12, true);
  // Each key has 4 characters, a NUL and its child.
  const child = (node, i) => node + 52 + 4 * count(node) + 13 * i + (i < count(node) ? 5 : 0);
  const [first, second] = [0, 1].map((i) => view.getUint32(child(0, i), true));
  const ask = async (at, value, query = (db) => db.getSequence("S100")) => {
    const bytes = whole.slice();
    new DataView(bytes.buffer).setUint32(at, value, true);
    site.write("theirs/db.xid", bytes);
    await using db = await site.open("theirs/db.ent");
    return await query(db);
  };
  for (const query of [undefined, (db) => Array.fromAsync(db.ids())]) {
    await refuses(ask(child(0, 0), 0, query), "damaged-index", /db\.xid.*page at byte 0/);
    await refuses(
      ask(child(first, 0), first, query),
      "damaged-index",
      new RegExp(`page at byte ${first}`),
    );
    await refuses(ask(child(0, 0), second, query), "damaged-index", /belong elsewhere/);
    await refuses(ask(child(0, 0), 2 ** 31, query), "damaged-index", /past the end/);
    await refuses(ask(12, 2 ** 31, query), "damaged-index", /cut short or corrupt/);
  }
  let leaf = first;
  while (view.getUint32(leaf, true) !== 4) leaf = view.getUint32(child(leaf, 0), true);
  await refuses(ask(leaf + 28, leaf, (db) => db.verify()), "damaged-index", /next leaf/);
});

testWith(["EMBOSS"], "data that has shifted under a peer's index is stale", async () => {
  using site = siteWithData();
  await site.theirs("dbxfasta", "-dbresource", "plain", ...FIELDS);
  for (const text of [ENTRIES.slice(1).join(""), `\n${ENTRIES.join("")}`, ENTRIES[0]]) {
    site.write("data/a.fasta", text);
    await using db = await site.open("theirs/db.ent");
    for (const [key, namespace] of [["S150"], ["AC130", "acc"], ["w1", "des"]]) {
      await refuses(db.lookup(key, { namespace }), "stale-index", /a\.fasta/);
    }
  }
});

Deno.test("a Java stream is read within bounds", async () => {
  using folder = scratch();
  const hex = (text) => text.match(/../g).map((pair) => parseInt(pair, 16));
  const type = (
    name,
    parent = "70",
  ) => [0x72, 0, name.length, ...encode(name), ...hex(`${"00".repeat(8)}02000078${parent}`)];
  const nested = Array.from({ length: 5000 }, () => hex("7571007e000000000001")).flat();
  const cases = [
    [[0x75, ...type("[L"), ...hex("00000001"), ...nested], "damaged-index", /nested too deeply/],
    [[0x75, ...type("[L"), ...hex("7fffffff70")], "damaged-index", /cut short/],
    [hex("7c7fffffffffffffff"), "damaged-index", /cut short/],
    [[0x73, ...type("A", "71007e0000")], "damaged-index", /extends itself/],
    [hex("71007e0009"), "damaged-index", /leads nowhere/],
    [[0x73, ...type("java.lang.Runtime")], "not-a-store", /not a TabIndexStore/],
  ];
  for (const [bytes, code, message] of cases) {
    await refuses(
      IndexedSequenceDB.open(folder.write("db", Uint8Array.from([...hex("aced0005"), ...bytes]))),
      code,
      message,
    );
  }
});

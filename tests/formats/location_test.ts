import assert from "node:assert/strict";
import * as fc from "fast-check";
import { molecularWeight } from "../../lib/formats/shared/record/protein_sums.ts";
import { crc64, extractLocation, formatLocation, parseLocation } from "../../mod.ts";
import { seeded } from "../support/files.ts";

Deno.test("each form of location is parsed, and written back", () => {
  const range = (start, end, more) => ({ type: "range", start, end, ...more });
  const cases = {
    "467": { type: "point", start: 467, end: 467 },
    "<1..>888": range(1, 888, { startMark: "<", endMark: ">" }),
    "?..22": range(null, 22),
    "?58..?": range(58, null, { startMark: "?" }),
    "123^124": { type: "between", start: 123, end: 124 },
    "102.110": { type: "within", start: 102, end: 110 },
    "(3.9)..one-of(20,25)": range(3, 25, { startMark: "(3.9)", endMark: "one-of(20,25)" }),
    "X1.1:5..9": range(5, 9, { entry: "X1.1" }),
    "1ABC_A:5..9": range(5, 9, { entry: "1ABC_A" }),
    "P04439-2:5..9": range(5, 9, { entry: "P04439-2" }),
    "5000000000..5000000001": range(5e9, 5e9 + 1),
    "complement(order(1..2,bond(4..5)))": {
      type: "complement",
      parts: [{ type: "order", parts: [range(1, 2), { type: "bond", parts: [range(4, 5)] }] }],
    },
  };
  for (const [text, location] of Object.entries(cases)) {
    assert.deepEqual(parseLocation(text), location);
    assert.equal(formatLocation(location), text);
  }
  assert.deepEqual(parseLocation("join(1..2, 5..9>)"), parseLocation("join(1..2,5..>9)"));
  for (const text of ["", "-2..492", "join(1..2", "1..2)", "join()", "complement(1,2)", "gap(5)"]) {
    assert.deepEqual(parseLocation(text), { type: "unparsed", text });
  }
  const nested = (depth) => `${"join(".repeat(depth)}1${")".repeat(depth)}`;
  assert.equal(parseLocation(nested(100)).type, "join");
  assert.throws(() => parseLocation(nested(100_000)), {
    code: "bad-format",
    message: /over 100 deep/,
  });
});

Deno.test("any location cuts out what a plain recursion does", async () => {
  const sequence = "ACGTRYKMacgtnbdhvSWAACCGGTTACG", PAIRS = "ATTACGGCRYYRKMMKBVVBDHHDSSWWNN";
  const pair = (base) => {
    const other = PAIRS.match(/../g).find(([one]) => one === base.toUpperCase())[1];
    return base < "a" ? other : other.toLowerCase();
  };
  const position = fc.integer({ min: 1, max: sequence.length });
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.tuple(position, position).map((
        [a, b],
      ) => [`${a}..${b}`, (sequence + sequence).slice(a - 1, a > b ? b + sequence.length : b)]),
      tie("tree").map((
        [text, bases],
      ) => [`complement(${text})`, [...bases].reverse().map(pair).join("")]),
      fc.array(tie("tree"), { minLength: 1, maxLength: 3 }).map((parts) => [
        `join(${parts.map(([text]) => text)})`,
        parts.map(([, bases]) => bases).join(""),
      ]),
    ),
  }));
  await fc.assert(
    fc.property(tree, ([text, bases]) => {
      assert.equal(formatLocation(parseLocation(text)), text);
      assert.equal(extractLocation({ sequence, topology: "circular" }, text), bases);
    }),
    seeded(300),
  );
});

Deno.test("a location that cannot be cut out says why", () => {
  const record = { sequence: "AACCGGTT", accessions: ["X1"], version: 2 };
  const resolve = (entry) => entry === "Y1.1" ? { sequence: "tttaaa" } : undefined;
  assert.equal(extractLocation(record, "join(X1.2:1..2,3^4,Y1.1:3..4)", { resolve }), "AAta");
  assert.equal(extractLocation({ sequence: "AAGU", alphabet: "rna" }, "complement(1..4)"), "ACUU");
  const causes = {
    "X1.1:1": /reaches into X1\.1/,
    "?..3": /unknown/,
    "5..9": /has 8 residues/,
    "0..2": /has 8/,
    "5..2": /backwards/,
    "x": /no known form/,
  };
  for (const [text, message] of Object.entries(causes)) {
    assert.throws(() => extractLocation(record, text), { code: "invalid-argument", message });
  }
  assert.throws(
    () => extractLocation({ ...record, alphabet: "protein" }, "complement(1)"),
    /no complement/,
  );
});

Deno.test("CRC64 is the plain bit-by-bit one", async () => {
  const plain = (text) => {
    let crc = 0n;
    for (const char of text) {
      crc ^= BigInt(char.charCodeAt(0));
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1n) ^ (crc & 1n ? 0xd800000000000000n : 0n);
    }
    return crc.toString(16).toUpperCase().padStart(16, "0");
  };
  await fc.assert(
    fc.property(
      fc.stringMatching(/^[A-Z]{0,80}$/),
      (text) => assert.equal(crc64(text.toLowerCase()), plain(text)),
    ),
    seeded(),
  );
  assert.equal(molecularWeight("G"), 75);
});

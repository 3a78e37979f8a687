// Lines are encoded many at a time, except where one needs a warning or an error.
import assert from "node:assert/strict";
import { readAlignments } from "../../mod.ts";
import { encode, refuses } from "../support/files.ts";
import { Random } from "../support/random.ts";

const LONG = "n".repeat(40);
const NAMES = ["c", "c1", "c10", LONG, `${LONG}2`, LONG.slice(0, 31), LONG.slice(0, 32)];
const HEADER = [
  ...NAMES.map((name) => `@SQ\tSN:${name}\tLN:9999`),
  "@SQ\tSN:real\tLN:9999\tAN:other",
];
const lineOf = (i, reference, mate = "*", tag = "XF:f:1.5") =>
  `r${i}\t0\t${reference}\t${i + 1}\t60\t4M\t${mate}\t0\t0\tACGT\tIIII\t${tag}`;

Deno.test("each line among many gets its own reference, and a warning names its line", async () => {
  for (const eol of ["\n", "\r\n"]) {
    const random = new Random(3), lines = [...HEADER], expected = [], firstLines = new Map();
    let reference = "c";
    for (let i = 0; i < 3000; i++) {
      if (random.below(9) === 0) reference = random.choice([...NAMES, "other", `new${i % 3}`]);
      if (random.below(200) === 0) lines.push("");
      lines.push(lineOf(i, reference, random.choice(["*", "*", "=", ...NAMES])));
      expected.push([`r${i}`, reference === "other" ? "real" : reference, { XF: 1.5 }]);
      if (reference.startsWith("new") && !firstLines.has(reference)) {
        firstLines.set(reference, lines.length);
      }
    }
    const warned = [], onWarning = ({ line }) => warned.push(line);
    const records = await readAlignments(encode(lines.join(eol)), { onWarning }).toArray();
    assert.deepEqual(records.map((one) => [one.queryName, one.referenceName, one.tags]), expected);
    assert.equal(firstLines.size, 3);
    assert.deepEqual(warned, [...firstLines.values()].slice(0, warned.length));
    assert.ok(warned.length > 0);
  }
});

Deno.test("a bad line among many is refused by its number", async () => {
  const faults = [
    lineOf(0, "c", "*", "XF:f:1.5x"),
    lineOf(0, "c").replace("IIII", "II I"),
    lineOf(0, "c").replace("\t60\t", "\t256\t"),
    "@CO\tlate",
  ];
  for (const fault of faults) {
    for (const at of [1, 255, 256, 257, 1999]) {
      const lines = Array.from({ length: 2000 }, (_, i) => i === at ? fault : lineOf(i, "c"));
      const text = encode([...HEADER, ...lines, ""].join("\n"));
      const error = await refuses(readAlignments(text).toArray(), "bad-format");
      assert.equal(error.line, HEADER.length + at + 1, fault);
    }
  }
});

// The kernels' way through the usual entries must give what the parser's way gives, errors included.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fastaread, fastqread, formatSequences, readRecords, readSequences } from "../../mod.ts";
import { converted } from "../convert/support.ts";
import { collect, encode, inChunks, refuses, residues, seeded, wrap } from "../support/files.ts";

const rarely = (usual, ...odd) =>
  fc.oneof({ arbitrary: usual, weight: 12 }, fc.constantFrom(...odd));
const HEADER = rarely(
  fc.stringMatching(/^[!-~]{1,20}([ \t][!-~]{1,30})?$/),
  "",
  " a",
  "a ",
  "a\t",
  "µ g",
  "a\x01b",
  "P1;x",
  "a\u00a0",
);
const LENGTH = rarely(fc.nat(200), 0, 17_000, 70_000, 300_000);
const EOL = rarely(fc.constant("\n"), "\r\n", "\r");

const FASTA_ENTRY = fc.tuple(
  HEADER,
  LENGTH,
  fc.integer({ min: 1, max: 90 }),
  EOL,
  rarely(fc.constant(""), "\n", ";note\n", "AC GT\n", "A1\n", "A>b\n", "é\n"),
)
  .map(([header, length, width, eol, tail]) =>
    `>${header}${eol}${
      wrap(residues(length, "ACGTacgtzZ*-.", width), width === 90 ? 1e6 : width, eol)
    }${tail}`
  );

const FASTQ_ENTRY = fc.tuple(
  HEADER,
  LENGTH,
  EOL,
  rarely(fc.constant(""), "repeat", "wrap", "mark", "short"),
)
  .map(([header, length, eol, oddity]) => {
    const bases = residues(length, oddity === "mark" ? "AC>" : "ACGTN");
    const scores = residues(length - Number(oddity === "short" && length > 0), "!@+I~");
    const lines = (text) => oddity === "wrap" ? wrap(text, 7, eol) : text + eol;
    return `@${header}${eol}${lines(bases)}+${oddity === "repeat" ? header : ""}${eol}${
      lines(scores)
    }`;
  });

const file = (entry) =>
  fc.tuple(
    fc.array(entry, { minLength: 1, maxLength: 12 }),
    fc.constantFrom(1, 1, 300),
    fc.boolean(),
  )
    .map(([entries, times, isCut]) => {
      const text = entries.join(""), whole = text.repeat(text.length > 3000 ? 1 : times);
      return encode(isCut ? whole.trimEnd() : whole);
    });
const outcome = (promise) => promise.catch((error) => `${error.code}: ${error.message}`);

for (
  const [format, read, entry] of [["fasta", fastaread, FASTA_ENTRY], [
    "fastq",
    fastqread,
    FASTQ_ENTRY,
  ]]
) {
  Deno.test(`${format}read gives the parser's records, in any block and chunks`, async () => {
    const block = fc.option(
      fc.tuple(fc.nat(8), fc.nat(900)).map(([first, more]) => [first, first + more]),
      { nil: undefined, freq: 2 },
    );
    await fc.assert(
      fc.asyncProperty(
        file(entry),
        block,
        fc.constantFrom(997, 1e6),
        async (bytes, blockRead, size) =>
          assert.deepEqual(
            await outcome(read(inChunks(bytes, size), { blockRead }).toArray()),
            await outcome(readRecords(bytes, { format, blockRead }).toArray()),
          ),
      ),
      seeded(60),
    );
  });

  Deno.test(`${format} converts without records to what its records give`, async () => {
    const widths = fc.constantFrom(0, 1, 16, 60, 80, 2 ** 40);
    await fc.assert(
      fc.asyncProperty(
        file(entry),
        fc.constantFrom("fasta", format),
        widths,
        async (bytes, to, lineWidth) =>
          assert.equal(
            await outcome(converted(bytes, { from: format, to, lineWidth })),
            await outcome(
              collect(formatSequences(readSequences(bytes, { format }), { format: to, lineWidth })),
            ),
          ),
      ),
      seeded(60),
    );
  });
}

Deno.test("a record that is kept holds at most 16 KiB of its neighbours alive", async () => {
  const script = `
    import { fastaread, fastqread } from ${
    JSON.stringify(new URL("../../mod.ts", import.meta.url))
  };
    const bases = "ACGT".repeat(25), heap = () => (gc(), Deno.memoryUsage().heapUsed);
    const sizes = [];
    for (const [read, entry] of [
      [fastaread, ">a name that is no short string\\n" + bases + "\\n"],
      [fastqread, "@a name that is no short string\\n" + bases + "\\n+\\n" + bases + "\\n"],
    ]) {
      const bytes = new TextEncoder().encode(entry.repeat(200_000)), kept = [];
      let count = 0;
      for await (const record of read(bytes)) if (count++ % 1000 === 0) kept.push(record);
      const holding = heap();
      kept.length = 0;
      sizes.push((holding - heap()) / 200);
    }
    console.log(JSON.stringify(sizes));`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--v8-flags=--expose-gc", script],
    stderr: "inherit",
  }).output();
  const sizes = JSON.parse(await collect([stdout]));
  assert.equal(sizes.length, 2);
  for (const size of sizes) assert.ok(size > 100 && size < 17_000, `${size} bytes a record`);
});

Deno.test("records come in order to calls of next that do not wait for each other", async () => {
  const input = encode(Array.from({ length: 30_000 }, (_, i) => `>${i}\nA\n`).join(""));
  const records = fastaread(input)[Symbol.asyncIterator]();
  const results = await Promise.all(Array.from({ length: 30_001 }, () => records.next()));
  assert.ok(results.slice(0, -1).every(({ value }, i) => value.header === String(i)));
  assert.deepEqual(results.at(-1), { value: undefined, done: true });
});

Deno.test("leaving a loop closes its source, and a failure ends the iterator", async () => {
  let isClosed = false;
  async function* endless() {
    try {
      while (true) yield encode(">a\nA\n".repeat(1000));
    } finally {
      isClosed = true;
    }
  }
  for await (const _ of fastaread(endless())) break;
  assert.ok(isClosed);
  const records = fastqread(encode("@a\nA\n+\nI\nrubbish\n"))[Symbol.asyncIterator]();
  assert.equal((await records.next()).value.header, "a");
  await refuses(records.next(), "bad-format");
  assert.equal((await records.next()).done, true);
});

Deno.test("a stream says what it is, and refuses unknown fields and late options", async () => {
  const records = fastaread(encode(">a\nA\n"));
  assert.match(Deno.inspect(records), /RecordStream.*"<input>".*"fasta"/s);
  await refuses(records.toColumns("sequense"), "invalid-argument", /no field "sequense".*sequence/);
  await refuses(records.toColumns(["header"]), "invalid-argument");
  await refuses(records.toArray({ trimHeaders: true }), "invalid-argument", /takes no options/);
  assert.deepEqual(await readSequences(encode(">a\nA\n")).toColumns("gi"), { gi: [undefined] });
});

Deno.test("other formats whose entries begin with > give no sequence", async () => {
  const others = [
    [">P1;DEMO\nmade up protein\nMGDV*\n", /PIR/],
    [">DL;DEMO\ntitle\nACGT*\n", /PIR/],
    [">read1\n40 40 38 2\n", /:2: .*\.qual/],
    [">  <NAME>\naspirin\n", /SDF/],
    [">MA0001.1 AGL3\nA [ 0 3 79 ]\n", /is text/],
    [">Feature x\n1\t100\tgene\n", /is text/],
    [">rna\nGGGAAACCC\n(((...))) (-1.20)\n", /:3: .*dot-bracket/],
  ];
  for (const [text, cause] of others) {
    const bytes = encode(text.repeat(3));
    await refuses(fastaread(bytes).toArray(), "bad-format", cause);
    await refuses(converted(bytes, { from: "fasta", to: "fasta" }), "bad-format", cause);
  }
  const kept = ">P1;a\nMGDV\nMK\n>b\n  1 acgt acgt\n>c\nT0123\n>d\nAC [A/G] T?\n";
  assert.deepEqual((await fastaread(encode(kept)).toColumns("sequence")).sequence, [
    "MGDVMK",
    "1acgtacgt",
    "T0123",
    "AC[A/G]T?",
  ]);
});

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BioIndexedFile, FlatdexError, readRecords } from "../../mod.ts";
import { encode, inChunks, scratch, seeded, testdata } from "../support/files.ts";

const text = (letters, options) => fc.string({ unit: fc.constantFrom(...letters), ...options });
const name = text("ab1.:|>@µ", { minLength: 1, maxLength: 3 });
const wrap = (line, width) => line.match(new RegExp(`.{1,${width}}`, "g")) ?? [];
const width = fc.integer({ min: 1, max: 70 });
const bases = text("ACGTn", { maxLength: 200, size: "max" });

/** Each gives an entry's key, its lines, and what it parses to. */
const ENTRIES = {
  fasta: fc.tuple(name, fc.constantFrom("", " x y", "\t>z"), bases, width).map((
    [key, rest, sequence, width],
  ) => ({
    key,
    lines: [`>${key}${rest}`, ...wrap(sequence, width)],
    record: { header: key + rest, sequence },
  })),
  fastq: fc.tuple(
    name,
    bases,
    text("@+I!~", { minLength: 200, maxLength: 200 }),
    width,
    fc.boolean(),
  )
    .map(([key, sequence, scores, width, repeats]) => {
      const header = `${key} 1:N`, quality = scores.slice(0, sequence.length);
      const [before, after] = [sequence, quality].map((part) => part ? wrap(part, width) : [""]);
      const lines = [`@${header}`, ...before, repeats ? `+${header}` : "+", ...after];
      return { key, lines, record: { header, sequence, quality } };
    }),
  table: fc.tuple(name, text("x;, ")).map(([key, rest]) => ({
    key,
    lines: [`${key}\t${rest}`],
    record: `${key}\t${rest}\n`,
  })),
  flat: fc.tuple(name, fc.array(fc.constantFrom("", "x", "// x", " //"), { maxLength: 4 })).map(
    ([key, more]) => {
      const lines = [` ${key} y`, ...more, "//"];
      return { key, lines, record: `${lines.join("\n")}\n` };
    },
  ),
};

for (const [format, entry] of Object.entries(ENTRIES)) {
  Deno.test(`generated ${format} reads back, with any line ends, mark and blank lines`, async () => {
    using folder = scratch();
    const style = fc.record({
      eol: fc.constantFrom("\n", "\r\n"),
      mark: fc.constantFrom("", "\ufeff"),
      blanks: fc.nat(2),
      // Puts the end of the first chunk somewhere among the entries.
      padding: fc.oneof(fc.constant(0), fc.nat(600).map((n) => (1 << 18) - n)),
    });
    const entries = fc.array(entry, { minLength: 1 });
    const property = fc.property(
      entries,
      style,
      async (entries, { eol, mark, blanks, padding }) => {
        const raw = entries.map(({ lines }) => lines.join(eol) + eol), gap = eol.repeat(blanks);
        const bytes = encode(mark + "\n".repeat(padding) + raw.join(gap) + gap);
        const records = await readRecords(inChunks(bytes, padding ? 50_001 : 7), { format })
          .toArray();
        assert.deepEqual(records, entries.map(({ record }) => record));

        await using file = await BioIndexedFile.open(folder.write("data", bytes), { format });
        assert.deepEqual(await file.getKeys(), entries.map(({ key }) => key));
        assert.equal(
          await file.getEntryByIndex([...raw.keys()].reverse()),
          raw.toReversed().join(""),
        );
        for (const { key } of entries) {
          assert.equal(
            await file.getEntryByKey(key),
            raw.filter((_, i) => entries[i].key === key).join(""),
          );
        }
      },
    );
    await fc.assert(property, seeded(60));
  });
}

Deno.test("a mutated file gives records or one of our errors", async () => {
  const sam = encode(
    "@SQ\tSN:c\tLN:9\nr\t0\tc\t1\t9\t2M1I\t=\t5\t-3\tACG\tIII\tXB:B:c,1\tXF:f:1e3\n",
  );
  const samples = ["proteins.fa", "reads.fastq", "entries.dat"].map((name) =>
    Deno.readFileSync(testdata(name))
  );
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(20),
    fc.constantFrom("", "\n", "\r", "\t", "\0", "@", "+", ">", "//", "µ"),
  );
  const property = fc.property(
    fc.constantFrom(sam, ...samples),
    fc.array(edit),
    async (sample, edits) => {
      const bytes = [...sample];
      for (const [at, cut, put] of edits) {
        bytes.splice(
          at % (bytes.length + 1),
          cut,
          ...encode(put),
        );
      }
      await readRecords(new Uint8Array(bytes)).toArray().catch((error) => {
        assert.ok(error instanceof FlatdexError && error.path === "<input>", error.stack);
      });
    },
  );
  await fc.assert(property, seeded(1500));
});

import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { corpus } from "../support/corpus.ts";
import { encode, list, refuses, residues, scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { outputOf } from "../support/run.ts";
import { converted } from "./support.ts";

const HEADER = "@HD\tVN:1.6\n";
const line = (name, flag, bases, scores) =>
  `${name}\t${flag | 4}\t*\t0\t0\t*\t*\t0\t0\t${bases || "*"}\t${scores || "*"}\n`;

/** The reads of templates, in any order and among further alignments, so that no part repeats. */
function templates(count) {
  const next = (most) =>
    Math.floor((state = Math.imul(state, 1664525) + 1013904223 >>> 0) / 2 ** 32 * most);
  let state = 1;
  return Array.from({ length: count }, () => {
    const flags = [65, 129, 0, 256 | 65, 2048 | 129, 2048];
    const chosen = Array.from(
      { length: 1 + next(6) },
      () => flags.splice(next(flags.length), 1)[0],
    );
    return [chosen, next(40), next(1 << 16)];
  });
}

testWith(
  ["samtools"],
  "generated alignments give the bytes of samtools fastq and fasta",
  async () => {
    using folder = scratch();
    const lines = templates(4000).flatMap(([flags, stem, seed], n) =>
      flags.map((flag, i) => {
        const length = (seed >> i) % 130, bits = seed >> (i + 7);
        const scores = bits & 2 && bits & 4 ? "" : residues(length, "!5I~", seed);
        return line(
          `${"n".repeat(stem)}${n}`,
          flag | (bits & 1) * 16,
          residues(length, "=ACMGRSVTWYHKDBN", seed + i),
          scores,
        );
      })
    );
    const sam = folder.write("a.sam", HEADER + lines.join("")), bam = folder.path("a.bam");
    await outputOf("samtools", ["view", "-b", "-o", bam, sam]);
    for (const to of ["fastq", "fasta"]) {
      // Releases of samtools differ in the quality that they give a read that has none.
      const expected = await outputOf("samtools", [to, "-v", "33", sam]);
      assert.ok(expected.length > 400_000);
      for (const path of [sam, bam]) {
        assert.equal(
          await converted(path, { to, lineWidth: 0 }),
          expected,
        );
      }
    }
  },
);

testWith(
  ["corpus", "samtools"],
  "the corpus gives the reads of samtools fastq, and any that repeat a name",
  async () => {
    const names = list(corpus("sam/valid")).filter((name) => /\.[bs]am$/.test(name));
    using folder = scratch();
    const withRepeats = [];
    for (const name of names) {
      const path = corpus("sam/valid", name);
      // htslib before 1.22 reads U as N, so it is given the T that later releases read.
      const forSamtools = name === "seq.warn.sam"
        ? folder.write(
          name,
          Deno.readTextFileSync(path).replace(/(?<=^(?:[^\t\n]*\t){9}[^\t\n]*)u/gim, "T"),
        )
        : path;
      const expected = await outputOf("samtools", ["fastq", "-v", "33", forSamtools]);
      const ours = await converted(path, { to: "fastq" });
      if (ours === expected) continue;
      withRepeats.push(name);
      const reads = (text) => text.match(/(.*\n){4}/g);
      assert.ok(reads(expected).every((read) => reads(ours).includes(read)), name);
      assert.equal(
        reads(ours).length,
        Number(await outputOf("samtools", ["view", "-c", "-F", "0x900", path])),
      );
    }
    assert.ok(names.length > 50);
    assert.deepEqual(withRepeats, ["aux.pass-A.sam", "flag.pass.sam"]);
  },
);

Deno.test("no read is dropped for its name, and one without bases is counted in a warning", async () => {
  const rows = [["p", 129, "C"], ["p", 65, "A"], ["p", 129, "T"], ["p", 65, "G"], ["q", 0, ""], [
    "r",
    16,
    "AAC",
  ]];
  const sam = encode(HEADER + rows.map((row) => line(...row)).join("")), warnings = [];
  assert.equal(
    await converted(sam, {
      to: "fasta",
      lineWidth: 2,
      onWarning: ({ message }) => warnings.push(message),
    }),
    ">p/1\nA\n>p/2\nC\n>p/1\nG\n>p/2\nT\n>r\nGT\nT\n",
  );
  assert.match(warnings.join(), /1 of the reads have no bases/);
  assert.match(await converted(sam, { to: "fastq" }), /@r\nGTT\n\+\nBBB\n$/);
  assert.match(await converted(sam, { to: "embl" }), /^ID {3}r\b[^]* gtt /im);
  assert.equal(await converted(new Uint8Array(0), { from: "sam", to: "fastq" }), "");
});

testWith(["samtools"], "a BAM record that FASTQ cannot hold is refused", async () => {
  using folder = scratch();
  const sam = folder.write("a.sam", HEADER + line("a_b", 0, "AC", "~~\tXY:Z:x")),
    bam = folder.path("a.bam");
  await outputOf("samtools", ["view", "--no-PG", "-b", "-o", bam, sam]);
  const changed = (from, to) => {
    const bytes = gunzipSync(Deno.readFileSync(bam));
    bytes.write(to, bytes.lastIndexOf(from));
    return new Uint8Array(bytes);
  };
  await refuses(
    converted(changed("a_b", "a b"), { to: "fastq" }),
    "bad-format",
    /"a b".*not one word/,
  );
  await refuses(converted(changed("XYZ", "XY?"), { to: "fasta" }), "bad-format", /malformed tag/);
  await refuses(converted(changed("]]", "]^"), { to: "fastq" }), "bad-format", /"a_b".*quality/);
});

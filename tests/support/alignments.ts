import { corpus } from "./corpus.ts";
import { scratch } from "./files.ts";
import { Random } from "./random.ts";
import { outputOf } from "./run.ts";

export const samtools = (...args) => outputOf("samtools", args);

/** A folder with samtools' example as ex1.bam, ex2.sam (all of it) and ex1.sam (seq1 alone). */
export async function ex1Folder() {
  const folder = scratch();
  for (const name of ["ex1.fa", "toy.sam"]) {
    Deno.copyFileSync(corpus("examples", name), folder.path(name));
  }
  await outputOf("bash", [
    "-ec",
    `samtools faidx ex1.fa; samtools view --no-PG -b -t ex1.fa.fai -o ex1.bam "$0"
    samtools view --no-PG -h -o ex2.sam ex1.bam
    awk -F'\\t' '/^@/ ? $2=="SN:seq1" : $3=="seq1"' ex2.sam > ex1.sam`,
    corpus("examples/ex1.sam.gz"),
  ], { cwd: folder.root });
  return folder;
}

/** Often within a few bases of the edge of a bin, at any level. */
export function randomPosition(random, length) {
  if (random.below(3) === 0) return 1 + random.below(length);
  const grain = 2 ** random.choice([14, 14, 16, 17, 20, 23, 26]);
  const edge = grain * random.below(Math.min(6, 1 + length / grain));
  return Math.max(1, Math.min(length, edge + random.choice([-40, -20, -1, 0, 1, 2, 20])));
}

function randomCigar(random, longest) {
  const operations = [[1 + random.below(40), "M"]];
  while (random.below(2)) {
    const kind = random.choice("IDN=XMP");
    const length = kind === "N"
      ? 1 + random.below(random.choice([30, longest]))
      : 1 + random.below(9);
    operations.push([length, kind], [1 + random.below(20), "M"]);
  }
  if (random.below(5) === 0) operations.unshift([3, "H"], [1 + random.below(9), "S"]);
  return operations;
}

function randomTags(random) {
  const integer = (bits) => random.choice([0, 2 ** bits - 1, random.below(2 ** bits)]);
  const float = () =>
    random.choice([random.below(2e6) / 64, random.normal(0, 1) * 10 ** (random.below(24) - 12)]);
  const array = (type, make) => [type, ...Array.from({ length: random.below(5) }, make)].join();
  return [
    `XI:i:${integer(random.choice([7, 8, 15, 16, 32]))}`,
    `XN:i:${-1 - integer(random.choice([7, 8, 15, 31]))}`,
    `XF:f:${float()}`,
    `XZ:Z:${random.letters("ab :,é".slice(0, 5), random.below(9))}`,
    `XA:A:${random.choice("!a~")}`,
    `XH:H:${random.letters("09AF", 2 * random.below(4))}`,
    `Bf:B:${array("f", float)}`,
    ...[["c", 8], ["s", 16], ["i", 32]].flatMap(([type, bits]) => [
      `B${type}:B:${array(type, () => integer(bits) - 2 ** (bits - 1))}`,
      `U${type}:B:${array(type.toUpperCase(), () => integer(bits))}`,
    ]),
  ].filter(() => random.below(4) === 0);
}

/** Unsorted SAM with every operation and tag type, unmapped reads placed and not, and an empty reference. */
export function randomSam(seed, count, lengths, longestSkip = 40_000) {
  const random = new Random(seed), names = Object.keys(lengths);
  const lines = Array.from({ length: count }, (_, i) => {
    const name = random.choice(names),
      kind = random.below(20),
      cigar = randomCigar(random, longestSkip);
    const length = cigar.reduce((sum, [n, kind]) => "MIS=X".includes(kind) ? sum + n : sum, 0);
    const hasBases = random.below(20) > 0, mate = random.choice(["*", "=", ...names]);
    return [
      `r${i >> 1}`,
      random.below(4096) & ~4 | (kind < 3 ? 4 : 0),
      ...kind === 0 ? ["*", 0] : [name, randomPosition(random, lengths[name])],
      random.below(61),
      kind < 2 ? "*" : cigar.flat().join(""),
      ...mate === "*" || kind === 0
        ? ["*", 0]
        : [mate === name ? "=" : mate, 1 + random.below(1000)],
      random.below(1000) - 500,
      hasBases ? random.letters("ACGTACGTN", length) : "*",
      hasBases && random.below(9) ? random.letters("!5I~", length) : "*",
      ...randomTags(random),
    ].join("\t");
  });
  const header = [[names[0], lengths[names[0]]], ["empty", 70], ...Object.entries(lengths).slice(1)]
    .map(([name, length]) => `@SQ\tSN:${name}\tLN:${length}`);
  return [...header, "@RG\tID:g\tSM:s", ...lines, ""].join("\n");
}

export function randomRegions(seed, count, lengths, widest = Infinity) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const name = random.choice(Object.keys(lengths)), start = randomPosition(random, lengths[name]);
    return `${name}:${start}-${start + Math.min(widest, random.choice([0, 1, 30, 16383, 70_000]))}`;
  });
}

// Seeded, synthetic inputs. Scale 1 gives a million proteins, reads and alignments, and 100 Mb of genome.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeAll } from "../../lib/core/files.ts";
import { encode } from "../support/files.ts";
import { Random } from "../support/random.ts";
import * as annotated from "./annotated.ts";
import * as layouts from "./layouts.ts";

const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const wrap = (residues) => residues.replace(/.{1,60}/g, "$&\n");

function chromosomes(count) {
  const random = new Random(1);
  return times(4, () => random.letters("ACGT", 25 * count));
}

/** 150 Phred+33 scores each, decaying towards the 3' end as Illumina's do. */
function qualities(random) {
  return times(20_000, () => {
    const decay = random.choice([2, 4, 6, 10, 16, 30]);
    const score = (i) => Math.round(37 - decay * (i / 150) ** 2 - random.exponential(2));
    return String.fromCharCode(...times(150, (i) => 33 + Math.max(2, score(i))));
  });
}

/** The four values of a NovaSeq, nearly all the highest. */
function binnedQualities(random) {
  const score = (i) => random.below(1000) < 40 + i / 2 ? random.choice("::::,,,#") : "F";
  return times(20_000, () => times(150, score).join(""));
}

const ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC";

function* reads(count, random, scores, edit = (bases) => bases) {
  const genome = chromosomes(count);
  for (let n = 0; n < count; n++) {
    const at = random.below(25 * count - 150), bases = random.choice(genome).slice(at, at + 150);
    const tile = 1101 + Math.floor(n / 30_000);
    const name = `A00123:45:HXXXX:1:${tile}:${random.below(32_000)}:${n}`;
    yield `@${name} 1:N:0:ATCACG\n${edit(bases)}\n+\n${random.choice(scores)}\n`;
  }
}

function proteinNames(count) {
  const random = new Random(2);
  return random.shuffled(times(count, (n) => random.choice("ABOPQ") + String(n).padStart(7, "0")));
}

const TEXTS = {
  ...annotated.TEXTS,
  ...layouts.TEXTS,
  *"proteins.fa"(count, random) {
    for (const name of proteinNames(count)) {
      const length = Math.floor(Math.exp(random.normal(5.6, 0.6))) + 20;
      const residues = random.letters("ACDEFGHIKLMNPQRSTVWY", length);
      yield `>${name} Uncharacterized protein OS=Homo sapiens OX=9606\n${wrap(residues)}`;
    }
  },
  *"ids.txt"(count, random) {
    for (const name of random.shuffled(proteinNames(count)).slice(0, count / 10)) yield `${name}\n`;
  },
  *"genome.fa"(count) {
    for (const [n, bases] of chromosomes(count).entries()) yield `>chr${n + 1}\n${wrap(bases)}`;
  },
  *"one-line.fa"(count) {
    yield ">chr1\n";
    for (let copy = 0; copy < 3; copy++) yield* chromosomes(count);
    yield "\n";
  },
  *"regions.txt"(count, random) {
    for (let n = 0; n < count / 10; n++) {
      const at = 1 + random.below(25 * count - 1001);
      yield `chr${1 + random.below(4)}:${at}-${at + 499}\n`;
    }
  },
  "reads.fastq": (count, random) => reads(count, random, qualities(random)),
  "binned.fastq": (count, random) => reads(count, random, binnedQualities(random)),
  "adapters.fastq": (count, random) =>
    reads(count, random, qualities(random), (bases) => {
      if (random.below(3) > 0) return bases;
      return (bases.slice(0, 20 + random.below(130)) + ADAPTER + bases).slice(0, 150);
    }),
  /** 300,000 short references at scale 1, with one read each. */
  *"contigs.sam"(count, random) {
    const names = times(Math.ceil(0.3 * count), (n) => `contig${n}`);
    yield "@HD\tVN:1.6\tSO:coordinate\n";
    for (const name of names) yield `@SQ\tSN:${name}\tLN:60\n`;
    for (const name of names) {
      const bases = random.letters("ACGT", 50);
      yield `r.${name}\t0\t${name}\t${1 + random.below(10)}\t60\t50M\t*\t0\t0\t${bases}\t*\n`;
    }
  },
  *"aligned-regions.txt"(count, random) {
    for (let n = 0; n < count / 100; n++) {
      const at = 1 + random.below(Math.floor(25 * count / 20) - 200);
      yield `chr${1 + random.below(4)}:${at}-${at + 199}\n`;
    }
  },
  *"genes.bed"(count, random) {
    for (let n = 0; n < count / 50; n++) {
      const at = random.below(Math.floor(25 * count / 20) - 600);
      yield `chr${1 + random.below(4)}\t${at}\t${at + 100 + random.below(301)}\tg${n}\n`;
    }
  },
  *"aligned.sam"(count, random) {
    const span = Math.floor(25 * count / 20), scores = qualities(random); // 30x depth
    const cigars = [...times(16, () => "150M"), "10S140M", "70M2D80M", "60M3I87M", "50M400N100M"];
    yield "@HD\tVN:1.6\tSO:coordinate\n";
    for (let n = 1; n <= 4; n++) yield `@SQ\tSN:chr${n}\tLN:${span}\n`;
    for (const [n, bases] of chromosomes(count).entries()) {
      const starts = times(count / 4, () => random.below(span - 600)).sort((a, b) => a - b);
      for (const [i, at] of starts.entries()) {
        const place = [random.choice([0, 16]), `chr${n + 1}`, at + 1, 60, random.choice(cigars)];
        const read = [bases.slice(at, at + 150), random.choice(scores), "NM:i:0"];
        yield `${[`r${n + 1}.${i}`, ...place, "*", 0, 0, ...read].join("\t")}\n`;
      }
    }
  },
};

/** Makes an input unless the folder has it already. */
export async function makeInput(folder, name, scale) {
  const path = join(folder, name);
  if (existsSync(path)) return;
  console.error(`Making ${path}`);
  using file = Deno.openSync(`${path}.part`, { write: true, create: true, truncate: true });
  let pending = "";
  for await (const text of TEXTS[name](Math.round(1_000_000 * scale), new Random(20))) {
    if ((pending += text).length < 1 << 20) continue;
    writeAll(file, encode(pending));
    pending = "";
  }
  writeAll(file, encode(pending));
  Deno.renameSync(`${path}.part`, path);
}

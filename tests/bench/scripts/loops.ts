// The loops that users write, each with a twin in loops.py: loops.ts JOB, in the data's folder.
// Both print one number, which must agree.
import {
  bamread,
  BioIndexedFile,
  BioMap,
  FaFile,
  fastaread,
  fastqread,
  IndexedSequenceDB,
} from "../../../mod.ts";

const linesOf = (path, count) => Deno.readTextFileSync(path).trimEnd().split("\n").slice(0, count);

function genes(count) {
  return linesOf("genes.bed", count).map((line) => {
    const [name, start, end] = line.split("\t");
    return { name, start: Number(start) + 1, end: Number(end) };
  });
}

let sum = 0;

async function readByKey(path, count) {
  await using file = await BioIndexedFile.open(path);
  for (const key of linesOf("ids.txt", count)) sum += (await file.read(key))[0].sequence.length;
}

const JOBS = {
  async fastq() {
    for await (const read of fastqread("reads.fastq")) sum += read.sequence.length;
  },
  async fasta() {
    for await (const entry of fastaread("proteins.fa")) sum += entry.sequence.length;
  },
  async bam() {
    for await (const read of bamread("aligned.bam")) sum += read.position + read.sequence.length;
  },
  file_keys: () => readByKey("proteins.fa", 50_000),
  gzip_keys: () => readByKey("proteins.fa.gz", 1000),
  async database_keys() {
    await using db = await IndexedSequenceDB.open("database");
    for (const key of linesOf("ids.txt", 50_000)) {
      sum += (await db.getSequence(key)).sequence.length;
    }
  },
  async regions() {
    await using genome = await FaFile.open("genome.fa");
    for (const region of linesOf("regions.txt")) {
      sum += (await genome.getSeq([region]))[0].sequence.length;
    }
  },
  async bam_regions() {
    for (const { name, start, end } of genes(2000)) {
      for await (const read of bamread("aligned.bam", name, [start, end])) sum += read.position;
    }
  },
  async counts() {
    await using map = await BioMap.open("aligned.bam");
    for (const { name, start, end } of genes(2000)) sum += await map.getCounts(start, end, name);
  },
  async all_counts() {
    await using map = await BioMap.open("aligned.bam");
    const all = genes();
    const [starts, ends, names] = ["start", "end", "name"].map((f) => all.map((gene) => gene[f]));
    const options = { independent: true, spliced: true };
    for (const count of await map.getCounts(starts, ends, undefined, names, options)) sum += count;
  },
};

await JOBS[Deno.args[0]]();
console.log(String(sum));

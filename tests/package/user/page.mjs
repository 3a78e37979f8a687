// A user's page: it queries the server it came from, and posts back what it found.
import { BioIndexedFile, BioMap, FaFile, IndexedSequenceDB } from "@flatdex/flatdex";

async function query(base) {
  await using db = await IndexedSequenceDB.open(`${base}/db`);
  await using genes = await BioIndexedFile.open(`${base}/genes.fa.gz`);
  await using genome = await FaFile.open(`${base}/genes.fa.gz`);
  await using reads = await BioMap.open(`${base}/aligned.bam`);
  await db.verify();
  return {
    fromStore: new TextDecoder().decode(await db.getRawEntry("gene12")),
    fromBgzf: await genes.getEntryByKey("gene33"),
    region: (await genome.getSeq("gene25:1001-1100"))[0].sequence,
    reads: await reads.getCounts(50, 150, "chr1"),
    localFile: await FaFile.open("genes.fa").catch(({ message }) => message),
  };
}

const found = await query(location.origin).catch((error) => ({ error: error.stack }));
await fetch("/found", { method: "POST", body: JSON.stringify(found) });

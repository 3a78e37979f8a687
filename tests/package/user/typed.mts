// A user's program, compiled by tsc against the installed package and run on Node.
import { BioIndexedFile, FaFile, fastaread, FlatdexError } from "@flatdex/flatdex";
import { FlatdexError as StoreError } from "@flatdex/flatdex/obda";

await using genes = await BioIndexedFile.open("genes.fa");
const text: string = await genes.getEntryByKey("gene7");
// @ts-expect-error: the types are real, not `any`.
const _wrong: string = genes.numEntries;

await using genome = await new FaFile("genes.fa").indexFa();
const [{ sequence }] = await genome.getSeq("gene3:11-20");
const records = await fastaread("genes.fa").toArray();
console.log(JSON.stringify([text, sequence, records.length, FlatdexError === StoreError]));

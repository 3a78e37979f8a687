// What is fuzzed. A target has `files` and the commands that `build` more of them. In each case,
// `edit` changes one file whose name matches `victims`, and one of the `uses` is run: a command,
// or a function of the desk. With `exact`, a run that says nothing must print what it did before.
import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import * as flatdex from "../../mod.ts";
import { bgzf } from "../real_files/gzip.ts";
import { BAM, LARGER_BAM, SAMPLES } from "../real_files/samples.ts";
import { list } from "../support/files.ts";
import { cdRomFiles } from "./cd_rom.ts";
import { withinBgzf, withinStore, withinTable } from "./seals.ts";

const WRITTEN = ["fasta", "uniprot", "uniprot-xml", "insdseq", "genbank", "embl"];
const FASTA = Array.from({ length: 30 }, (_, i) => `>K${10 + i} P000${10 + i} made up\nACGT\nAC\n`)
  .join("");
const SMALL_BLOCKS = bgzf(gunzipSync(LARGER_BAM), 400, 0);

const useMap = (options) => async (desk) => {
  await using map = await flatdex.BioMap.open(desk.path("data"), options);
  const [reference] = map.sequenceDictionary;
  const indices = await map.getIndex(1, 100, reference);
  return [
    indices,
    await map.getSequence(indices),
    await map.getBaseCoverage(1, 50, reference),
    await map.getSummary(),
  ];
};

const ALIGNMENT_QUERIES = [
  "view $/data chr1:40-100 chr2 *",
  "coverage $/data chr1:1-150",
  "align $/data chr2:50-120",
  useMap(),
];

const BAM_STREAMS = [
  "view -h $/data",
  "view -b $/data",
  "convert $/data --to json",
  "convert $/data --to fasta",
  "sort $/data -m 8M -O sam",
  "summary $/data",
  "index $/data",
  "index $/data --csi",
  "coverage $/data c1",
  "align $/data c1:1-30",
  (desk) => flatdex.bamread(desk.path("data")).toArray(),
  (desk) => flatdex.baminfo(desk.path("data"), { numOfReads: true }),
  useMap({ inMemory: true }),
];

const storeUses = (store, more = "") => [
  `get ${store} K10 K39 K25${more}`,
  `get ${store} -n ACC P00010 P00031${more}`,
  `get ${store} K2* --to json${more}`,
  `keys ${store}${more}`,
  `keys ${store} -n ACC P0002*${more}`,
  `info ${store}${more}`,
  `verify ${store}${more}`,
];

function database(store, options, victims, rest) {
  return {
    files: { "a.fa": FASTA, "b.fa": ">Z1 Q00001\nAC\n", "c.fa": ">Z2 Q00002\nGG\n" },
    build: [`index $/a.fa $/b.fa -o ${store} --id-format idacc ${options}`.trim()],
    uses: [...storeUses(store), `index $/c.fa -o ${store} --add`],
    victims,
    ...rest,
  };
}

const OBDA_USES = [...database("$/db").uses, "merge $/db -o $/merged"];

/** Takes out what we add to a layout, and with it the checksums. */
const asPeersWrite = (name, ours) => (desk) => {
  const text = String(desk.read(name));
  assert.match(text, ours);
  desk.write(name, text.replace(ours, ""));
};

function fileIndex(rest) {
  return {
    files: { data: bgzf(`${FASTA}>K10 again\nTT\n`, 200) },
    build: ["index $/data"],
    victims: /idx/,
    uses: ["$/data", "$/data.idx"].flatMap((source) => [
      `get ${source} K10 K39`,
      `get ${source} --at 0,7-9,30`,
      `keys ${source}`,
      `verify ${source}`,
    ]),
    ...rest,
  };
}

const textFormats = Object.entries(SAMPLES).map(([name, { text, streams, indexed }]) => [name, {
  files: { data: text },
  uses: [
    ...streams,
    ...indexed,
    ...streams.length > 0 ? WRITTEN.map((format) => `convert $/data --to ${format}`) : [],
    ...streams.length > 0 ? [(desk) => flatdex.readRecords(desk.path("data")).toArray()] : [],
    ...name === "sam" ? BAM_STREAMS.slice(-3) : [],
  ].filter((use) => name !== "sam" || !/--to (?!json|fasta)/.test(use)),
}]);

/** Each `TOPIC_targets.ts` beside this file adds its own. */
const topics = await Promise.all(
  list(import.meta.dirname).filter((name) => name.endsWith("_targets.ts"))
    .map((name) => import(`./${name}`)),
);

export const TARGETS = {
  ...Object.assign({}, ...topics.map((topic) => topic.TARGETS)),
  ...Object.fromEntries(textFormats),
  csv: {
    files: { data: 'Title\n"a,1",x,"say ""hi"""\n,,\nb,"y",2\n' },
    uses: [1, 3].map((n) => `keys $/data --table-delimiter , --header-prefix T --key-column ${n}`),
  },
  location: {
    files: { data: "complement(join(<1..9,order(20^21,(3.5)..7),X1.1:3..5,one-of(1,2),40..>60))" },
    uses: [(desk) => flatdex.formatLocation(flatdex.parseLocation(String(desk.read("data"))))],
  },
  "spliced location": {
    files: { data: "complement(join(<1..9,20^21,complement(3..5),12,40..>60))" },
    uses: [(desk) =>
      flatdex.extractLocation(
        { sequence: "ACGT".repeat(20) },
        flatdex.parseLocation(String(desk.read("data"))),
      )],
  },
  lists: {
    files: {
      data: SAMPLES.fasta.text,
      sam: SAMPLES.sam.text,
      "regions.list": "one:1-1,0\n{two}:2-\none:-0.01k\ntwo\n",
      "bed.list": "track name=x\none\t0\t9\tn\t0\t-\n#c\ntwo 1 4\n",
      "keys.list": 'one\n"two",\nt*\n',
      "places.list": "c1:1-1,0\n{c2}:2-\nc1:-0.01k",
    },
    build: ["faidx $/data", "index $/data", "index $/sam"],
    victims: /list$/,
    uses: [
      "faidx $/data -r $/regions.list --bed $/bed.list",
      "faidx $/data -c -i -r $/regions.list --bed $/bed.list",
      "get $/data -f $/keys.list",
      ...["view", "coverage"].map((command) => (desk) =>
        desk.run([command, "$/sam", "--", ...String(desk.read("places.list")).split("\n", 1000)])
      ),
    ],
  },
  gzip: {
    files: { data: gzipSync(FASTA) },
    uses: ["convert $/data --to fasta"],
    exact: true,
  },
  bgzf: {
    files: { data: bgzf(FASTA, 300) },
    uses: ["convert $/data --to fasta", "keys $/data", "faidx $/data K11 K38:2-5"],
  },
  "fai and gzi": {
    files: { data: bgzf(SAMPLES.fasta.text, 16), plain: SAMPLES.fasta.text },
    build: ["faidx $/data", "faidx $/plain"],
    victims: /fai|gzi/,
    uses: ["faidx $/data one:8-22 two", "faidx $/plain -i one two:3-12"],
    exact: true,
  },
  "bam, packed": { files: { data: BAM }, uses: BAM_STREAMS },
  bam: { files: { data: BAM }, edit: withinBgzf(150), uses: BAM_STREAMS },
  "bam under its index": {
    files: { data: SMALL_BLOCKS },
    build: ["index $/data"],
    victims: /data$/,
    edit: withinBgzf(400),
    uses: ALIGNMENT_QUERIES,
  },
  bai: {
    files: { data: SMALL_BLOCKS },
    build: ["index $/data"],
    victims: /bai$/,
    uses: ALIGNMENT_QUERIES,
  },
  csi: {
    files: { data: SMALL_BLOCKS },
    build: ["index $/data --csi"],
    victims: /csi$/,
    edit: withinBgzf(),
    uses: ALIGNMENT_QUERIES,
  },
  ranks: {
    files: { data: SMALL_BLOCKS },
    build: ["index $/data"],
    victims: /ranks$/,
    uses: [useMap()],
    exact: true,
  },
  "ranks, resealed": {
    files: { data: SMALL_BLOCKS },
    build: ["index $/data"],
    victims: /ranks$/,
    edit: withinTable(20),
    uses: [useMap()],
  },
  "positions, resealed": {
    files: { bam: LARGER_BAM },
    build: ["view -h $/bam -o $/data", "index $/data"],
    victims: /positions/,
    edit: withinStore(withinTable(28)),
    uses: ALIGNMENT_QUERIES,
  },
  "file index": fileIndex({ exact: true }),
  "file index, resealed": fileIndex({ edit: withinStore() }),
  obda: database("$/db", "", /^db/, { uses: OBDA_USES }),
  "store settings": {
    files: { data: "!t\na,1\na,2\nb,3\n", more: "c,4\n" },
    build: ["index $/data -o $/db --format mrtab --table-delimiter , --header-prefix !"],
    victims: /config/,
    uses: ["get $/db a", "info $/db", "verify $/db", "index $/more -o $/db --add"],
  },
  "obda config": database("$/db", "", /config/, { uses: OBDA_USES }),
  "obda, resealed": database("$/db", "", /^db.(key|id)/, { edit: withinStore(), uses: OBDA_USES }),
  "obda of a peer": database("$/db", "", /^db/, {
    build: [...database("$/db", "").build, asPeersWrite("db/config.dat", /^x_.*\n/gm)],
    uses: [...storeUses("$/db").filter((use) => !use.includes("ACC")), "keys $/db -n ACC"],
  }),
  "emboss trees": database("$/db.ent", "--layout emboss --fields id,acc,des", /^db/, {
    uses: [...database("$/db.ent").uses, "get $/db.ent -n des made"],
  }),
  "emboss deep trees": {
    files: { "a.fasta": FASTA, rc: "RES deep [ type: Index pagesize: 256 secpagesize: 256 ]\n" },
    build: [
      "dbxfasta -dbname db -dbresource deep -directory $/ -indexoutdir $/ -fields id,acc,des " +
      "-embossrc $/rc -outfile $/log -nocompressed",
      asPeersWrite("db.ent", /^.*flatdex \{.*\n/m),
    ],
    victims: /^db\.x/,
    uses: [...storeUses("$/db.ent"), "get $/db.ent -n des made"],
  },
  "emboss definitions": {
    files: {
      "a.fasta": ">a P00001\nAC\n",
      rc: '# note\nSET emboss_x 1\nRES r [\n type: Index idlen: "20" pagesize: 512 ]\n',
    },
    victims: /rc/,
    uses: [
      "dbxfasta -dbname db -dbresource r -directory $/ -indexoutdir $/ -embossrc $/rc -outfile $/log",
    ],
  },
  "cd-rom": {
    files: { "a.fa": FASTA, ...cdRomFiles("a.fa", FASTA) },
    victims: /\.(lkp|idx|trg|hit)$/,
    uses: storeUses("$/"),
  },
  tab: database("$/db", "--layout tab", /^db/, {
    uses: database("$/db").uses.filter((use) => !use.includes("ACC")),
  }),
};

// What people do with their files and indexes, for every format.
import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { CHUNK_SIZE } from "../../lib/io/lines.ts";
import { BioIndexedFile, BioMap, IndexedSequenceDB } from "../../mod.ts";
import { scratch } from "../support/files.ts";
import { FLATDEX, run as runProgram } from "../support/run.ts";
import { Desk } from "./desk.ts";
import { bgzf, END_BLOCK } from "./gzip.ts";
import { BAM, LARGER_BAM, SAMPLES } from "./samples.ts";

/** Runs a check on a fresh copy of each sample. Its `run` adds the options of the format. */
function forEachFormat(name, check, formats = Object.keys(SAMPLES)) {
  Deno.test(name, async () => {
    using desk = new Desk();
    for (const format of formats) {
      const sample = SAMPLES[format], run = (line) => desk.run(`${line} ${sample.options}`.trim());
      desk.clear();
      desk.write("data", sample.text);
      await check({ ...sample, format, desk, run }).catch((cause) => {
        throw new Error(`in ${format}`, { cause });
      });
    }
  });
}

function fails({ code, stderr }, status, message) {
  assert.match(stderr, message);
  assert.equal(code, status, stderr);
}

const renamed = (text, from, to) => text.replace(new RegExp(`\\b${from}\\b`, "g"), to);

forEachFormat(
  "a repeated id gives all its entries, or in a database a message with both places",
  async ({ desk, run, text, keys }) => {
    const [first, last] = [keys[0], keys.at(-1)];
    const both = (await run(`get $/data ${first} ${last}`)).stdout;
    desk.write("twins", renamed(text, last, first));
    assert.equal((await run(`get $/twins ${first}`)).stdout, renamed(both, last, first));
    const places = new RegExp(`"${first}" at \\$/twins:\\d+: the same id is at \\$/twins:\\d+`);
    fails(await run("index $/twins -o $/db"), 1, places);
    assert.ok(!desk.files().some((name) => name.includes("db")));
  },
  // Adjacent rows with one key are one entry of mrtab.
  Object.keys(SAMPLES).filter((format) => format !== "mrtab"),
);

forEachFormat(
  "an id may hold colons, and every unknown one is named",
  async ({ desk, run, text, keys: [key] }) => {
    const entry = renamed((await run(`get $/data ${key}`)).stdout, key, "g*01:02");
    desk.write("hla", renamed(text, key, "g*01:02"));
    const result = await run(`get $/hla @${key} g*01:02 1`);
    assert.equal(result.stdout, entry);
    fails(result, 3, new RegExp(`"@${key}".*\\n.*"1"`));
  },
);

forEachFormat(
  "an edit of equal size rebuilds a file's index, and a database says that it is stale",
  async ({ desk, run, text, keys: [key] }) => {
    const other = `x${key.slice(1)}`, entry = (await run(`get $/data ${key}`)).stdout;
    assert.equal((await run("index $/data -o $/db")).code, 0);
    desk.write("data", renamed(text, key, other));
    assert.equal((await run(`get $/data ${other}`)).stdout, renamed(entry, key, other));
    for (const asked of [key, other]) fails(await desk.run(`get $/db ${asked}`), 1, /stale/);
  },
);

forEachFormat("an index with an emptied file is rebuilt", async ({ desk, run, keys }) => {
  const get = `get $/data ${keys.join(" ")}`, { stdout } = await run(get);
  for (const part of desk.files("data.idx")) {
    desk.write(part, "");
    assert.equal((await run(get)).stdout, stdout, part);
  }
});

forEachFormat(
  "a store moves with its data, and without it names the paths tried",
  async ({ desk, run, text, keys: [key] }) => {
    desk.write("here/data", text);
    const { stdout } = await run(`get $/here/data ${key}`);
    await run("index $/here/data -o $/here/db");
    Deno.renameSync(desk.path("here"), desk.path("there"));
    assert.equal((await desk.must(`get $/there/db ${key}`)).stdout, stdout);
    Deno.removeSync(desk.path("there/data"));
    const lost = await desk.run(`get $/there/db ${key}`);
    for (const path of [/\$\/here\/data/, /\$\/there\/data/]) fails(lost, 1, path);
  },
);

forEachFormat(
  "reads at once on one handle equal reads in turn",
  async ({ desk, run, text, keys }) => {
    const path = desk.write("packed", bgzf(text, 40));
    await run("index $/packed");
    await run("index $/packed -o $/db");
    await using file = await BioIndexedFile.open(path);
    await using db = await IndexedSequenceDB.open(desk.path("db"));
    const asked = [...keys, ...keys.toReversed(), ...keys];
    for (const fetch of [(key) => file.read(key), (key) => db.getRawEntry(key)]) {
      const together = await Promise.all(asked.map(fetch));
      assert.deepEqual(together, await Array.fromAsync(asked, fetch));
      assert.notDeepEqual(together[0], together[1]);
    }
  },
);

forEachFormat("content decides the format, not the name", async ({ desk, run, text, keys }) => {
  for (const [name, content] of [["a.bam", text], ["b.fa.gz", text], ["c.txt", bgzf(text)]]) {
    desk.write(name, content);
    assert.equal((await run(`keys $/${name}`)).stdout, `${keys.join("\n")}\n`);
  }
});

const EMPTIED = {
  fasta: (text) => text.replace(/\nACGT[^>]*/, "\n"),
  fastq: (text) => text.replace("ACGTTGCA", "").replace("@III##GG", ""),
  sam: (text) => text.replace("ACGTACGT\tIIIIHHGG", "*\t*"),
  uniprot: (text) => text.replace(/12 AA([^]*?)12 AA(.*\n).*\n/, "0 AA$10 AA$2"),
  genbank: (text) => text.replace("70 bp", " 0 bp").replace(/(?<=ORIGIN.*\n)[^/]*/, ""),
  embl: (text) => text.replace("70 BP", "0 BP").replace(/^SQ.*\n[^/]*/m, "SQ   Sequence 0 BP;\n"),
  "uniprot-xml": (text) => text.replace(/<sequence length="12"(.*?>)\w+/, '<sequence length="0"$1'),
  insdseq: (text) => text.replace("length>70", "length>0").replace(/(?<=_sequence>)\w+/, ""),
};

forEachFormat(
  "an empty record has no residues, and its neighbour is intact",
  async ({ desk, format, text, keys }) => {
    const records = async (line) =>
      (await desk.must(line)).stdout.trim().split("\n").map(JSON.parse);
    const [, ...others] = await records("convert $/data --to json");
    desk.write("data", EMPTIED[format](text));
    for (const line of ["convert $/data", `get $/data ${keys.join(" ")}`]) {
      const [first, ...rest] = await records(`${line} --to json`);
      assert.deepEqual([first.sequence, rest], [format === "sam" ? "*" : "", others]);
    }
  },
  Object.keys(EMPTIED),
);

Deno.test("a file joined to a very long last line is noticed wherever a chunk ends", async () => {
  using desk = new Desk();
  for (const before of [0, 1, 2, 3]) {
    desk.write("data", `>a\n${"A".repeat(2 * CHUNK_SIZE - 3 - before)}>bb\nGG\n`);
    for (const line of ["keys $/data", "faidx $/data"]) {
      fails(await desk.run(line), 1, /data:2: ">" within a sequence line/);
    }
  }
});

Deno.test("a .fai that is empty, or has a record as empty that is not, is never trusted", async () => {
  using desk = new Desk();
  desk.write("data", ">a\nACGT\n>b\nGG\n");
  for (const fai of ["", "a\t0\t3\t0\t1\nb\t2\t11\t2\t3\n"]) {
    desk.write("data.fai", fai);
    fails(await desk.run("faidx $/data a"), 1, /(stale|damaged).*flatdex faidx/);
  }
});

Deno.test("a .fai serves offsets, lengths and line widths past 4 GiB", async () => {
  using desk = new Desk();
  const length = 2 ** 32 + 1000, path = desk.write("data", ">a\nAC");
  Deno.truncateSync(path, 3 + length - 4);
  Deno.writeTextFileSync(path, "GATT\n>b\nCCGG\n", { append: true });
  desk.write("data.fai", `a\t${length}\t3\t${length}\t${length + 1}\nb\t4\t${length + 7}\t4\t5\n`);
  const { stdout } = await desk.must(`faidx $/data a:${length - 2}- b:2-3 -i --mark-strand no`);
  assert.equal(stdout, `>a:${length - 2}-\nAAT\n>b:2-3\nCG\n`);
});

Deno.test("where an index cannot be written, the option for another place is named", async () => {
  using folder = scratch();
  const cases = [
    ["faidx", SAMPLES.fasta.text, "one", /--fai-idx/],
    ["view", SAMPLES.sam.text, "c1", /--index-dir/],
    ["coverage", BAM, "c1", /--index-dir/],
  ];
  for (const [command, content, region, remedy] of cases) {
    const readOnly = FLATDEX.filter((flag) => flag !== "--allow-write");
    const args = [...readOnly, command, folder.write(command, content), region];
    fails(await runProgram(Deno.execPath(), args), 1, remedy);
  }
});

forEachFormat("a second sequence never replaces an entry's first", async ({ desk, text }) => {
  desk.write("data", text.replace(/^(SQ|ORIGIN)[^/]*/m, "$&$&"));
  fails(await desk.run("convert $/data --to fasta"), 1, /data:\d+: a second sequence/);
}, ["uniprot", "genbank", "embl"]);

Deno.test("a stray field in a store's record changes nothing that --add writes", async () => {
  using desk = new Desk();
  desk.write("a", ">a\nAC\n");
  desk.write("b", ">b\nGG\n");
  await desk.must("index $/a -o $/db");
  const stray = '{"name":1,"primaryNamespace":"OTHER","version"';
  desk.write("db/config.dat", String(desk.read("db/config.dat")).replace('{"version"', stray));
  await desk.must("index $/b -o $/db --add");
  assert.deepEqual(desk.files(), ["a", "b", "db/config.dat", "db/key_ID.key"]);
  assert.equal((await desk.must("keys $/db")).stdout, "a\nb\n");
});

const BAM_STREAMS = [
  "view -h $/data",
  "sort $/data -O sam",
  "summary $/data",
  "convert $/data --to json",
];
const BAM_QUERIES = ["view $/data c1:10-12 c2", "coverage $/data c1:1-20", "align $/data c1:1-20"];

Deno.test("BAM in any blocks gives the SAM's results, and damage to it a message", async () => {
  using desk = new Desk();
  const data = gunzipSync(BAM), joined = [bgzf(data.subarray(0, 200)), bgzf(data.subarray(200))];
  const forms = [
    [bgzf(data, 7)],
    [Buffer.concat(joined)],
    [bgzf(data, 0xff00, 0)],
    [BAM.subarray(0, -END_BLOCK.length), 0, /lacks the block that ends/],
    [gzipSync(data), 1, /bgzip|BGZF/, BAM_QUERIES],
    [BAM.subarray(0, -40), 1, /data.*truncated/],
    [bgzf(data.subarray(0, -3)), 1, /data.*truncated/],
    [BAM.with(-36, BAM.at(-36) ^ 1), 1, /data.*checksum/],
  ];
  for (const command of [...BAM_STREAMS, ...BAM_QUERIES]) {
    desk.clear();
    desk.write("data", SAMPLES.sam.text);
    const clean = (await desk.must(command)).stdout;
    for (const [content, status = 0, message = /^$/, where = [command]] of forms) {
      desk.clear();
      desk.write("data", content);
      const result = await desk.run(command);
      if (where.includes(command)) fails(result, status, message);
      if (status === 0 || !where.includes(command)) assert.equal(result.stdout, clean, command);
      else assert.deepEqual(desk.files(), ["data"]);
    }
  }
});

Deno.test("alignments out of order stream, and a BAM index names the first such record", async () => {
  using desk = new Desk();
  const sam = SAMPLES.sam.text.replace(/(one\t.*\n)(mate.*\n)/, "$2$1");
  desk.write("sam", sam);
  await desk.must("view $/sam -o $/bam -b");
  assert.equal((await desk.must("view -h $/bam")).stdout, sam);
  for (const line of ["index $/bam", "view $/bam c1", "coverage $/bam c1"]) {
    fails(await desk.run(line), 1, /"one".*flatdex sort/);
  }
  assert.deepEqual(desk.files(), ["bam", "sam"]);
  desk.write("data", SAMPLES.sam.text);
  const depth = async (name) => (await desk.must(`coverage $/${name} c1`)).stdout;
  assert.equal(await depth("sam"), await depth("data"));
});

Deno.test("a read past 512 Mb is found in SAM and BAM", async () => {
  using desk = new Desk();
  const read = "r\t0\tbig\t600000001\t9\t2M\t*\t0\t0\tAC\tII\n";
  desk.write("sam", `@SQ\tSN:big\tLN:700000000\n${read}`);
  await desk.must("view $/sam -b -o $/bam");
  for (const name of ["sam", "bam"]) {
    assert.equal((await desk.must(`view $/${name} big:600000002-600000009`)).stdout, read);
    const { stdout } = await desk.must(`coverage $/${name} big:600000002-600000003`);
    assert.equal(stdout, "big\t600000002\t1\nbig\t600000003\t0\n");
  }
});

Deno.test("a wrong reference or range is named by every command, and gives nothing", async () => {
  using desk = new Desk();
  desk.write("bam", LARGER_BAM);
  await desk.must("view -h $/bam -o $/sam");
  desk.write("fasta", ">chr1\nACGTACGTAC\n>chr2\nGG\n");
  const commands = ["view", "coverage", "align"].flatMap((one) => [`${one} $/sam`, `${one} $/bam`]);
  for (const command of [...commands, "faidx $/fasta"]) {
    for (const [region, message] of [["1", /"1".*"chr1"/], ["chr1:9-5", /"chr1:9-5".*before/]]) {
      const result = await desk.run(`${command} ${region}`);
      fails(result, 3, message);
      assert.equal(result.stdout, "");
    }
  }
});

Deno.test("range queries at once on one BioMap equal queries in turn", async () => {
  using desk = new Desk();
  desk.write("bam", bgzf(gunzipSync(LARGER_BAM), 300));
  await desk.must("view -h $/bam -o $/sam");
  for (const name of ["bam", "sam"]) {
    await using map = await BioMap.open(desk.path(name));
    const starts = [100, 1, 60, 130, 20];
    const query = async (start) => map.getHeader(await map.getIndex(start, start + 9, "chr1"));
    const together = await Promise.all(starts.map(query));
    assert.deepEqual(together, await Array.fromAsync(starts, query));
    assert.ok(together.every(({ length }) => length > 0));
  }
});

Deno.test("the help of coverage says what is counted", async () => {
  using desk = new Desk();
  const { stdout } = await desk.must("coverage --help");
  for (const word of [/duplicates/, /mates/, /deletions/i]) assert.match(stdout, word);
});

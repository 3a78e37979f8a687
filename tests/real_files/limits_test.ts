// Input past each limit of docs/limits.md is refused by a process that has little memory and time.
import assert from "node:assert/strict";
import { scratch } from "../support/files.ts";
import { FLATDEX, outputOf, run } from "../support/run.ts";
import { Desk } from "./desk.ts";
import { bgzf } from "./gzip.ts";
import { BAM, SAMPLES } from "./samples.ts";

const MIB = 1 << 20;
/** Of the processor, so that a busy machine fails nothing. */
const SECONDS = 20;

/** What Deno maps before it does anything, which depends on the number of cores. */
const IDLE_KIB = Number(
  /VmData:\s*(\d+)/.exec(
    await outputOf(Deno.execPath(), [
      "eval",
      'console.log(await Deno.readTextFile("/proc/self/status"))',
    ]),
  )[1],
);

/** The system refuses memory past the cap, whether or not it would be touched. */
function capped(mebibytes, args, cwd) {
  const limits = `ulimit -c 0 -t ${SECONDS} -d ${IDLE_KIB + 1024 * mebibytes}`;
  return run("bash", ["-c", `${limits}; exec timeout 120 "$@"`, "-", Deno.execPath(), ...args], {
    cwd,
  });
}

/** A file of a few megabytes whose data, after `start`, repeat `unit` for 2 GiB. */
function endless(start, unit) {
  const block = bgzf(unit.repeat(0xff00 / unit.length));
  return Buffer.concat([bgzf(start), ...Array(2 ** 31 / 2 ** 16).fill(block)]);
}

const uint32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const bam = (...parts) => endless(bytes("BAM\x01", ...parts), "\x01");
const nested = (open, close, depth, middle = "") =>
  open.repeat(depth) + middle + close.repeat(depth);
const withLocation = (location) =>
  SAMPLES.genbank.text.replace(
    /(?<=source +)1\.\.70/,
    location.replace(/.{50}/g, "$&\n".padEnd(24)),
  );
const withMarkup = (markup) => SAMPLES.insdseq.text.replace("<INSDSeq_sequence>", `${markup}$&`);
const XML_START = "<INSDSet><INSDSeq><INSDSeq_locus>A</INSDSeq_locus>";
const SAM_LINE = "r\t0\tc\t1\t9\t2M\t*\t0\t0\tAC\tII\n";
const CONVERT = "convert data --to json";

/** What is over the limit: the files, the command, the message, and the MiB that it may take. */
const REFUSED = {
  "a key": [() => `>${"k".repeat(4097)}\nAC\n`, "index data", /:1: .*limit is 4096/],
  "a name in a .fai": [() => `>${"k".repeat(MIB)}\nAC\n`, "faidx data", /:1: .*over 32 KiB/],
  "a line": [() => endless("@r\n", "A"), "summary data", /:2: the line is over 256 MiB/, 900],
  "a line of a list": [
    () => ({ data: ">a\nAC\n", list: endless("", "k") }),
    "get data -f list",
    /list: it has a line of over 4 MiB/,
  ],
  "a record": [() => endless(">a\n", `${"A".repeat(254)}\n`), CONVERT, /"a".*over 500 MiB/, 1400],
  "a read on many lines": [
    () => endless("@r\n", `${"A".repeat(254)}\n`),
    "summary data",
    /"r".*256/,
    1400,
  ],
  "nesting of XML": [() => endless(XML_START, "<a>"), CONVERT, /nested over 256/],
  "nesting around XML entries": [
    () => endless("<INSDSet>", "<a>"),
    "index data --format insdseq",
    /nested over 256/,
  ],
  "an XML tag": [() => endless(`${XML_START}<a b="`, "x"), "index data", /over 16 MiB/, 256],
  "an XML name": [
    () => endless("<INSDSet><INSDSeq><", `${"a".repeat(300)}/><`),
    "index data",
    /over 256 bytes/,
  ],
  "XML entities that multiply": [
    () =>
      withMarkup("<a>&z;</a>").replace(
        /<!DOCTYPE.*/,
        '<!DOCTYPE INSDSet [<!ENTITY y "xxxxxxxx"><!ENTITY z "&y;&y;&y;&y;">]>',
      ),
    CONVERT,
    /entity/,
  ],
  "nesting of a location": [
    () => withLocation(nested("join(", ")", 100_000, "1")),
    CONVERT,
    /nested over 100/,
  ],
  "a range of accessions": [
    () => SAMPLES.genbank.text.replace("X000019", "X1-X999999999"),
    "index data -o db.ent --layout emboss",
    /spans over 1048576/,
  ],
  "a position": [() => SAM_LINE.replace("1", 2 ** 31), "view data", /:1: .*beyond 2147483647/],
  "a BAM header's text": [() => bam(uint32(2 ** 31 - 1)), "view data", /over 256 MiB/],
  "a BAM header's references": [() => bam(uint32(0, 2 ** 31 - 1)), "view data", /over 256 MiB/],
  "a reference's name": [() => bam(uint32(0, 1, 2 ** 31 - 1)), "view data", /no proper name/],
  "a BAM record": [() => bam(uint32(0, 0, 2 ** 31 - 1)), "view data", /record 0.*over 256 MiB/],
  "a BGZF block": [
    () => bytes(BAM.subarray(0, -32), uint32(2 ** 32 - 1), BAM.subarray(-28)),
    "view data",
    /block claims to hold/,
  ],
  "the counts of a BAI": [
    () => ({ data: BAM, "data.bai": bytes("BAI\x01", uint32(2, 2 ** 31 - 1, 0, 2 ** 31 - 1)) }),
    "view data c1",
    /data.bai: it is damaged/,
  ],
  "a CSI": [
    () => ({ data: BAM, "data.csi": endless("CSI\x01", "\0") }),
    "view data c1",
    /data.csi: it is damaged/,
    700,
  ],
  "the count of a .gzi": [
    () => ({ data: bgzf(">a\nAC\n"), "data.fai": "a\t2\t3\t2\t3\n", "data.gzi": uint32(0, 1) }),
    "faidx data a",
    /data.gzi: it is damaged/,
  ],
  "a length in a .fai": [
    () => ({ data: ">a\nAC\n", "data.fai": `a\t${2 ** 50}\t3\t2\t3\n` }),
    "faidx data a",
    /past the file's end/,
  ],
  "a length in a store": [
    () => ({
      data: ">a\nAC\n",
      "db/config.dat": "index\tflat/1\nformat\tfasta\nprimary_namespace\tID\nfileid_0\tdata\t6\n",
      "db/key_ID.key": `0020a\t0\t0\t${10 ** 13}`,
    }),
    "get db a --to json",
    /db.*(stale|damaged)|(stale|damaged).*db/,
  ],
};

for (const [what, [make, command, message, mebibytes = 160]] of Object.entries(REFUSED)) {
  Deno.test(`${what} past its limit is refused within ${mebibytes} MiB`, async () => {
    using folder = scratch();
    const made = make(), files = made.data ? made : { data: made };
    for (const [name, content] of Object.entries(files)) folder.write(name, content);
    const args = [...FLATDEX, ...command.split(" "), "--threads", "1"];
    const { code, stderr } = await capped(mebibytes, args, folder.root);
    assert.match(stderr, message);
    assert.equal(code, 1, stderr);
  });
}

Deno.test("the cap stops a process that asks for more", async () => {
  const ask = (size) => capped(160, ["eval", `new Uint8Array(${size * MIB})`]);
  assert.equal((await ask(32)).code, 0);
  assert.match((await ask(256)).stderr, /allocation failed/);
});

Deno.test("a chromosome of 512 Mb on one line is indexed and sliced within 160 MiB", async () => {
  using folder = scratch();
  const block = bgzf("ACGT".repeat(2 ** 13));
  folder.write("data", bytes(bgzf(">a\n"), ...Array(2 ** 14).fill(block), bgzf("\n>b\nGG\n")));
  const flatdex = (line) => capped(160, [...FLATDEX, ...line.split(" "), "-@1"], folder.root);
  assert.equal((await flatdex("faidx data a:536870910-")).stdout, ">a:536870910-\nCGT\n");
  assert.equal((await flatdex("get data b")).stdout, ">b\nGG\n");
});

Deno.test("what is just within a limit is read", async () => {
  using desk = new Desk();
  const key = "k".repeat(4096), far = SAM_LINE.replace("1", 2 ** 31 - 2);
  const cases = [
    [`>${key}\nAC\n`, `get $/data ${key}`, key],
    [withMarkup(nested("<a>", "</a>", 250, "deep")), "convert $/data --to json", "deep"],
    [withLocation(nested("order(1,", ")", 100, "77")), "convert $/data --to json", "77"],
    [far, "view $/data c:2147483647", far],
  ];
  for (const [content, command, expected] of cases) {
    desk.write("data", content);
    assert.ok((await desk.must(command)).stdout.includes(expected), command);
  }
});

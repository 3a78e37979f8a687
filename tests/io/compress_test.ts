import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gunzipSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { deflateBlocks as writeBlocks, END_BLOCK } from "../../lib/io/compress/bgzf_block.ts";
import { decompress } from "../../lib/io/compress/decompress.ts";
import { codec as fflate } from "../../lib/io/compress/fflate_codec.ts";
import { codec as zlib } from "../../lib/io/compress/zlib_codec.ts";
import { beginCompressedPass } from "../../lib/io/seekable.ts";
import { bgzip, fastaread, fastqread } from "../../mod.ts";
import { memorySource, readBytes } from "../../lib/core/files.ts";
import { corpus } from "../support/corpus.ts";
import {
  encode,
  inChunks,
  list,
  refuses,
  residues,
  scratch,
  seeded,
  wrap,
} from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdex, flatdexOutput, outputOf, run } from "../support/run.ts";

function deflateBlocks(codec, data, level) {
  const output = Buffer.alloc(2 * data.length + 100);
  return output.subarray(0, writeBlocks(codec, data, level, output));
}
const same = (a, b) => assert.ok(Buffer.from(a).equals(Buffer.from(b)), "the bytes differ");
const noise = (length) => Buffer.from(residues(2 * length, "0123456789abcdef"), "hex");
const content = fc.tuple(fc.oneof(fc.nat(40), fc.nat(150_000)), fc.boolean())
  .map(([length, isNoise]) => isNoise ? noise(length) : encode(residues(length)));

for (const [name, codec] of Object.entries({ zlib, fflate })) {
  const read = async (bytes, size = 1 << 16, options = {}) =>
    Buffer.concat(
      await Array.fromAsync(decompress(inChunks(bytes, size), "x.gz", options), (chunk) =>
        Buffer.from(chunk)),
    );
  const asBgzf = (data, level = 4) => Buffer.concat([deflateBlocks(codec, data, level), END_BLOCK]);

  Deno.test(`${name}: any mix of gzip and BGZF members reads whole, in any chunks`, async () => {
    const members = fc.array(fc.tuple(content, fc.boolean(), fc.nat(9)), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.property(
      members,
      fc.integer({ min: 1, max: 60 }),
      async (members, chunks) => {
        const packed = Buffer.concat(
          members.map(([data, isBgzf, level]) =>
            isBgzf ? asBgzf(data, level) : gzipSync(data, { level })
          ),
        );
        const expected = Buffer.concat(members.map(([data]) => data));
        same(gunzipSync(packed), expected);
        same(await read(packed, Math.ceil(packed.length / chunks)), expected);
      },
    );
    await fc.assert(property, seeded(40));
  });

  Deno.test(`${name}: a cut or changed byte anywhere is an error or a warning, never a short result`, async () => {
    const data = encode(residues(150));
    for (const member of [gzipSync(data), deflateBlocks(codec, data, 4)]) {
      const isBgzf = member[3] === 4,
        packed = Buffer.concat([member, member, isBgzf ? END_BLOCK : member]);
      for (let at = 2; at < packed.length; at++) {
        if (at % member.length !== 0) {
          await refuses(read(packed.subarray(0, at), 50), "bad-format", /x\.gz.*truncated/);
        } else if (isBgzf) {
          const codes = [];
          await read(packed.subarray(0, at), 50, { onWarning: ({ code }) => codes.push(code) });
          assert.deepEqual(codes, ["no-end-block"]);
        }
        for (const byte of [0, packed[at] ^ 0x55]) {
          // Dates and the like may change without harm.
          const result = await read(packed.with(at, byte), 50).catch((error) => error);
          if (result instanceof Error) assert.match(result.message, /x\.gz.*(corrupt|truncated)/);
          else same(result, gunzipSync(packed));
        }
      }
    }
  });
}

Deno.test("zeros after a gzip member are padding, unless more follows them", async () => {
  const member = gzipSync(">a\nAC\n"), zeros = new Uint8Array(70_000);
  for (const size of [member.length, 1000]) {
    assert.equal(
      (await fastaread(inChunks(Buffer.concat([member, zeros]), size)).toArray()).length,
      1,
    );
    await refuses(
      fastaread(inChunks(Buffer.concat([member, zeros, member]), size)).toArray(),
      "bad-format",
      /corrupt/,
    );
  }
});

Deno.test("BGZF is read at any offset, across blocks and empty ones", async () => {
  const spans = fc.array(fc.tuple(fc.nat(), fc.nat(140_000)));
  const property = fc.property(
    fc.array(content, { minLength: 1, maxLength: 3 }),
    spans,
    async (parts, spans) => {
      const packed = Buffer.concat(
        parts.flatMap((part) => [deflateBlocks(zlib, part, 1), END_BLOCK]),
      );
      const whole = Buffer.concat(parts),
        { data } = await beginCompressedPass(memorySource("x", packed), () => {}, {});
      assert.equal(data.size, whole.length);
      for (const [seed, length] of spans) {
        const start = seed % (whole.length + 1);
        same(await readBytes(data, start, length), whole.subarray(start, start + length));
      }
    },
  );
  await fc.assert(property, seeded(30));
});

Deno.test("workers give the same bytes and errors as one core", async () => {
  using folder = scratch();
  const sequence = residues(1_000_003).repeat(40), input = encode(`>a\n${wrap(sequence)}`);
  await bgzip(input, folder.path("1.gz"), { threads: 1, level: 1 });
  await bgzip(input, folder.path("2.gz"), { threads: 2, level: 1 });
  const packed = Deno.readFileSync(folder.path("2.gz"));
  same(packed, Deno.readFileSync(folder.path("1.gz")));
  packed[packed.length - 5000] ^= 1;
  for (const threads of [1, 2]) {
    assert.ok(
      (await fastaread(folder.path("2.gz"), { threads }).toArray())[0].sequence === sequence,
    );
    await refuses(
      fastaread(packed, { threads }).toArray(),
      "bad-format",
      /near byte \d+ is corrupt/,
    );
  }
  // With no permission to load the worker's module, the work stays on one core.
  const cli = new URL("../../cli.ts", import.meta.url).pathname;
  const plain = await outputOf(Deno.execPath(), [
    "run",
    "--no-prompt",
    `--allow-read=${folder.root}`,
    cli,
    "bgzip",
    "-dc",
    folder.path("2.gz"),
  ]);
  same(encode(plain), input);
});

testWith(["bgzip"], "htslib accepts what bgzip writes, and its .gzi is htslib's", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  for (const data of [new Uint8Array(0), noise(200_000), encode(residues(65280 * 2))]) {
    folder.write("x.gz", gzipSync(data));
    await flatdexOutput(["bgzip", "-fi", "x.gz"], options);
    await outputOf("bgzip", ["-t", "x.bgz"], options);
    same((await run("bgzip", ["-dc", "x.bgz"], options)).bytes, data);
    if (data.length === 0) continue;
    await outputOf("bgzip", ["-r", "-I", "theirs.gzi", "x.bgz"], options);
    same(Deno.readFileSync(folder.path("x.bgz.gzi")), Deno.readFileSync(folder.path("theirs.gzi")));
  }
});

Deno.test("the bgzip command keeps its input, and replaces nothing unasked or in part", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  folder.write("x.fa", ">a\nAC\n");
  await flatdexOutput(["bgzip", "x.fa"], options);
  assert.match(
    (await flatdex(["bgzip", "x.fa"], options)).stderr,
    /x\.fa\.gz: it exists.*--overwrite/,
  );
  const piped = await flatdex(["bgzip", "-"], { stdin: gzipSync(">a\nAC\n") });
  same(piped.bytes, Deno.readFileSync(folder.path("x.fa.gz")));
  folder.write("cut.gz", gzipSync(residues(500_000)).subarray(0, 100_000));
  const cut = await flatdex(["bgzip", "cut.gz", "-o", "cut.gz"], options);
  assert.deepEqual([cut.code, Deno.statSync(folder.path("cut.gz")).size], [1, 100_000]);
  assert.match(cut.stderr, /cut\.gz.*truncated/);
  assert.deepEqual(list(folder.root), ["cut.gz", "x.fa", "x.fa.gz"]);
});

testWith(["corpus"], "the corpus's compressed FASTQ equals its plain twin", async () => {
  const read = (name) => fastqread(corpus("fastq/valid", name)).toArray();
  for (const name of ["example.fastq.gz", "example.fastq.bgz", "example_dos.fastq.bgz"]) {
    assert.deepEqual(await read(name), await read("example.fastq"));
  }
});

Deno.test("BGZF that stops after a full block is truncated, and padding after its end is not", async () => {
  const full = deflateBlocks(zlib, encode(`>a\n${residues(65280 - 3)}`), 1);
  await refuses(fastaread(full).toArray(), "bad-format", /truncated/);
  assert.equal(
    (await fastaread(Buffer.concat([full, END_BLOCK, new Uint8Array(99)])).toArray()).length,
    1,
  );
});

Deno.test("a process ends although it leaves a BGZF reader unfinished", async () => {
  using folder = scratch();
  await bgzip(encode(`>a\n${residues(1000)}\n`.repeat(20_000)), folder.path("x.gz"), { level: 1 });
  await refuses(
    bgzip(folder.path("x.gz"), folder.path("y"), { gzindex: folder.path("y") }),
    "invalid-argument",
  );
  const script = `import { fastaread } from "${new URL("../../mod.ts", import.meta.url)}";
    const records = fastaread("${folder.path("x.gz")}")[Symbol.asyncIterator]();
    for (let i = 0; i < 10000; i++) await records.next();`;
  await outputOf(Deno.execPath(), ["eval", script], { signal: AbortSignal.timeout(60_000) });
});

Deno.test("readers that follow one another share one worker, which needs no permission", async () => {
  if (navigator.hardwareConcurrency === 1) return;
  using folder = scratch();
  const data = noise(4 << 20), blocks = Buffer.concat([deflateBlocks(zlib, data, 0), END_BLOCK]);
  const script = `
    import { decompress } from "${new URL("../../lib/io/compress/decompress.ts", import.meta.url)}";
    let started = 0;
    const answers = [0, 0], files = Deno.args.map((path) => Deno.readFileSync(path));
    let kind = 0;
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        started++;
        this.addEventListener("message", () => answers[kind]++);
      }
    };
    // The first round also loads what is loaded late.
    for (let round = 0; round < 300 && (round < 3 || Math.min(...answers) < 9); round++) {
      if (round === 1) started = 0;
      for (kind = 0; kind < 2; kind++) {
        const input = (async function* () { yield files[kind]; })();
        let size = 0;
        for await (const chunk of decompress(input, "x", { threads: 2 })) size += chunk.length;
        if (size !== ${data.length}) throw new Error("wrong size");
      }
    }
    console.log(started, Math.min(...answers) >= 9);`;
  const files = [folder.write("a.gz", blocks), folder.write("b.gz", gzipSync(data, { level: 0 }))];
  const args = ["run", "--no-prompt", `-R=${folder.root}`, folder.write("s.js", script), ...files];
  const { stdout, stderr } = await run(Deno.execPath(), args, { env: { NO_COLOR: "1" } });
  assert.deepEqual([stdout, stderr], ["0 true\n", ""]);
});

Deno.test("a worker whose code a bundler has broken is done without, in silence", async () => {
  using folder = scratch();
  const data = encode(residues(6 << 20)), output = folder.path("x.gz");
  const script = `
    import { bgzip } from "${new URL("../../lib/io/compress/bgzip.ts", import.meta.url)}";
    let failed = Promise.resolve();
    globalThis.Worker = class extends Worker {
      constructor(url, options) {
        super(String(url).replaceAll("subarray", "missing"), options);
        failed = new Promise((resolve) => this.addEventListener("message", resolve));
      }
    };
    const data = Deno.readFileSync(Deno.args[0]);
    async function* input() {
      yield data.subarray(0, 4 << 20);
      await failed;
      yield data.subarray(4 << 20);
    }
    await bgzip(input(), Deno.args[1], { level: 1 });`;
  const args = ["run", "-RW", folder.write("s.js", script), folder.write("x", data), output];
  const { code, stderr } = await run(Deno.execPath(), args);
  assert.deepEqual([code, stderr], [0, ""]);
  same(gunzipSync(Deno.readFileSync(output)), data);
});

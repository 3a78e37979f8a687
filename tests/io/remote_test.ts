import assert from "node:assert/strict";
import * as fc from "fast-check";
import { HttpSource } from "../../lib/io/http_source.ts";
import { bgzip, BioIndexedFile, FaFile, fastaread, IndexedSequenceDB } from "../../mod.ts";
import { readBytes } from "../../lib/core/files.ts";
import { decode, encode, refuses, residues, scratch, seeded, wrap } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { serve } from "../support/nginx.ts";
import { flatdex, flatdexOutput } from "../support/run.ts";

const GENOME = residues(2_000_000);
const entry = (i) => `>sp|P${i}|N${i}\n${residues(50, "ACDEFG", i)}\n`;

testWith(
  ["nginx"],
  "reads are right, merged with their neighbours, and cached within a budget",
  async () => {
    using folder = scratch();
    folder.write("x", GENOME);
    await using server = await serve(folder.root);
    const source = await HttpSource.open(`${server.url}/x`, { cacheSize: 100_000 });
    const read = async (start, length) =>
      assert.ok(
        decode(await readBytes(source, start, length)) === GENOME.slice(start, start + length),
      );
    await server.traffic();
    await Promise.all([0, 1, 2, 3].map((i) => read(500_000 + i * 20_000, 100)));
    await read(520_000, 50);
    assert.equal((await server.traffic()).requests, 1);
    await read(1_000_000, 200_000);
    await read(520_000, 50);
    assert.equal((await server.traffic()).requests, 2);
    const spans = fc.array(fc.tuple(fc.nat(GENOME.length), fc.nat(70_000)));
    await fc.assert(
      fc.property(
        spans,
        async (spans) => void await Promise.all(spans.map((span) => read(...span))),
      ),
      seeded(30),
    );
  },
);

testWith(
  ["nginx"],
  "regions come from a remote FASTA, plain or BGZF, without downloading it",
  async () => {
    using folder = scratch();
    await bgzip(folder.write("my genome.fa", `>chr1\n${wrap(GENOME)}`), folder.path("g.fa.gz"));
    await using server = await serve(folder.root);
    for (const name of ["my genome.fa", "g.fa.gz"]) {
      const url = `${server.url}/${name}?token=secret`;
      const error = await refuses(FaFile.open(url), "not-a-store", /has no index/);
      assert.doesNotMatch(error.message, /secret/);
      await new FaFile(folder.path(name)).indexFa();
      await server.traffic();
      assert.equal(
        await flatdexOutput(["faidx", url, "chr1:1,000,001-1,000,020"]),
        `>chr1:1,000,001-1,000,020\n${GENOME.slice(1e6, 1e6 + 20)}\n`,
      );
      assert.ok((await server.traffic()).bytes < 120_000);
      assert.ok((await fastaread(url).toArray())[0].sequence === GENOME);
      await refuses(FaFile.open(`${server.noRangeUrl}/${name}`), "io", /ignores Range/);
    }
    await using fa = await FaFile.open(`${server.url}/my genome.fa`);
    Deno.utimeSync(folder.path("my genome.fa"), 1e9, 1e9);
    await refuses(fa.scanFa("chr1:500000-500010"), "io", /changed on the server/);
    await refuses(FaFile.open(`${server.url}/none.fa`), "io", /no such file/);
  },
);

testWith(["nginx"], "a remote store answers every query from a few small requests", async () => {
  using folder = scratch();
  const half = (first) =>
    encode(Array.from({ length: 20_000 }, (_, i) => entry(first + i)).join(""));
  const paths = [folder.write("data/a #1?.fa", half(0)), folder.path("data/b.fa.gz")];
  await bgzip(half(20_000), paths[1]);
  await (await IndexedSequenceDB.create(folder.path("db"), paths)).close();
  await (await BioIndexedFile.open(paths[1])).close();
  await using server = await serve(folder.root);

  assert.equal(await flatdexOutput(["get", `${server.url}/db`, "sp|P123|N123"]), entry(123));
  const { requests, bytes } = await server.traffic();
  assert.ok(requests < 20 && bytes < 300_000, `${requests} requests, ${bytes} bytes`);
  const missing = await flatdex(["get", `${server.url}/db/`, "-n", "ACC", "P39999", "Q1", "P0"]);
  assert.deepEqual([missing.code, missing.stdout], [3, entry(39_999) + entry(0)]);
  assert.equal(
    await flatdexOutput(["keys", `${server.url}/db`, "sp|P12345*"]),
    "sp|P12345|N12345\n",
  );
  assert.equal(
    JSON.parse(await flatdexOutput(["info", `${server.url}/db`, "--json"])).status,
    "current",
  );
  assert.match(await flatdexOutput(["verify", `${server.url}/db`]), /40000 entries in 2 files/);
  for (const source of ["b.fa.gz", "b.fa.gz.idx"]) {
    assert.equal(
      await flatdexOutput(["get", `${server.url}/data/${source}`, "--at", "5"]),
      entry(20_005),
    );
  }
  await using db = await IndexedSequenceDB.open(`${server.url}/db`);
  await refuses(db.addFile(paths[0]), "invalid-argument", /local/);
  Deno.writeTextFileSync(paths[0], ">more\n", { append: true });
  await refuses(db.getSequence("sp|P1|N1"), "stale-index", /a%20%231%3F\.fa/);
});

testWith(["nginx"], "a remote store never leads to a local file", async () => {
  using served = scratch();
  using local = scratch();
  const path = local.write("private.fa", ">a\nAC\n");
  served.write("db/key_ID.key", "0007a\t0\t0\t6");
  await using server = await serve(served.root);
  for (const listed of [path, `file://${path}`, `../../../../..${path}`, "private.fa"]) {
    served.write("db/config.dat", `index\tflat/1\nprimary_namespace\tID\nfileid_0\t${listed}\t6\n`);
    const { code, stdout, stderr } = await flatdex(["get", `${server.url}/db`, "a"], {
      cwd: local.root,
    });
    assert.deepEqual([code, stdout], [1, ""]);
    assert.ok(
      /tried (.*)\. Say/.exec(stderr)[1].split(", ").every((tried) =>
        tried.startsWith(`${server.url}/`)
      ),
    );
  }
  assert.equal((await flatdex(["get", `${server.url}/db`, "a", "--data-dir", local.root])).code, 2);
  served.write("private.fa", ">a\nGG\n");
  assert.equal(await flatdexOutput(["get", `${server.url}/db`, "a"]), ">a\nGG\n");
});

Deno.test("a failing server is tried a bounded number of times, and its fault is named", async () => {
  let replies = [], requests = 0;
  const release = Promise.withResolvers();
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => replies[Math.min(requests++, replies.length - 1)](),
  );
  const partial = (body, range = "bytes 0-3/4") => () =>
    new Response(body, { status: 206, headers: { "content-range": range } });
  const status = (status) => () => new Response(null, { status });
  const silent = () => release.promise.then(status(500));
  const stalled = () =>
    partial(ReadableStream.from((async function* () {
      yield encode("AC");
      await release.promise;
    })()))();
  const open = (timeout, ...given) => {
    [replies, requests] = [given, 0];
    return HttpSource.open(`http://127.0.0.1:${server.addr.port}/x`, { timeout, retries: 1 });
  };
  try {
    for (const failure of [status(503), partial("AC")]) {
      assert.equal(
        decode(await readBytes(await open(20_000, failure, partial("ACGT")), 0, 4)),
        "ACGT",
      );
    }
    assert.equal(await open(20_000, status(403)), undefined);
    const cases = [
      [status(503), 2, /answered 503.*tried 2 times/],
      [partial("AC"), 2, /cut short/],
      [status(401), 1, /answered 401/],
      [partial("CGT", "bytes 1-3/4"), 1, /sent the range/],
      [partial("ACGTT"), 1, /more than it announced/],
    ];
    for (const [reply, tries, cause] of cases) {
      await refuses(open(20_000, reply), "io", cause);
      assert.equal(requests, tries);
    }
    for (const reply of [silent, stalled]) {
      await refuses(open(150, reply), "io", /silent for 150 ms \(tried 2 times\)/);
    }
  } finally {
    release.resolve();
    await server.shutdown();
  }
  await refuses(open(20_000), "io", /connection failed/);
});

import assert from "node:assert/strict";
import { FlatdexError } from "../../lib/core/errors.ts";
import { readBytes } from "../../lib/core/files.ts";
import { runtime } from "../../lib/core/runtime/mod.ts";
import { Download } from "../../lib/io/http_download.ts";
import { HttpSource } from "../../lib/io/http_source.ts";
import { collect, decode, encode, residues } from "../support/files.ts";
import { Random } from "../support/random.ts";

const TEXT = residues(40_000), BYTES = encode(TEXT), ADDRESS = "http://mock.invalid/x";
const MOST_REQUESTS = 200;
const ODD = [
  "",
  " ",
  "*",
  "-1",
  "1e3",
  "0x10",
  "1, 1",
  "NaN",
  "é",
  "9".repeat(20),
  "9".repeat(400),
];
const STATUSES = [100, 204, 301, 304, 307, 400, 401, 403, 404, 429, 503];

/** A right reply to a request for a range, or for all, which may hold less than was asked for. */
function replyTo(range, random) {
  const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(range ?? "") ?? [];
  const start = Number(from ?? 0), size = BYTES.length;
  const headers = new Map([["etag", '"1"'], ["retry-after", "0"], ["location", "/y"]]);
  if (start >= size) {
    headers.set("content-range", `bytes */${size}`);
    return { status: 416, headers, bytes: new Uint8Array(0) };
  }
  const most = range ? start + 1 + random.below(size) : size;
  const end = Math.min(size, most, to ? Number(to) + 1 : size);
  headers.set("content-length", `${end - start}`);
  if (range) headers.set("content-range", `bytes ${start}-${end - 1}/${size}`);
  return { status: range ? 206 : 200, headers, bytes: BYTES.subarray(start, end) };
}

/** One fault a reply, since a cut body that has lost its length too looks like a whole one. */
function spoil(reply, random) {
  const name = random.choice([...reply.headers.keys()]), odd = random.choice(ODD);
  const spoiled = (value) => value.replace(random.choice([/\d+/, /\d+$/, /(?<=-)\d+/, /.*/]), odd);
  random.choice([
    () => reply.status = random.choice(STATUSES),
    () => reply.bytes = reply.bytes.subarray(0, random.below(reply.bytes.length)),
    () => reply.headers.delete(name),
    () => reply.headers.set(name, spoiled(reply.headers.get(name))),
    () => reply.headers.set(name, spoiled(reply.headers.get(name))),
  ])();
}

/** Answers in the host's place, and takes the waits between tries away. */
function mockServer(random) {
  const { request } = runtime, { setTimeout } = globalThis;
  let requests = 0;
  globalThis.setTimeout = (call, time) => setTimeout(call, time <= 5000 ? 0 : time);
  runtime.request = (_, { range }) => {
    const reply = replyTo(range, random);
    if (++requests > MOST_REQUESTS) throw new Error("too many requests");
    if (random.below(3) === 0) spoil(reply, random);
    return Promise.resolve({
      status: reply.status,
      statusText: "",
      headers: { get: (name) => reply.headers.get(name) ?? null },
      body: (async function* () {
        yield reply.bytes;
      })(),
      discard() {},
    });
  };
  return {
    [Symbol.dispose]() {
      runtime.request = request;
      globalThis.setTimeout = setTimeout;
      assert.ok(requests <= MOST_REQUESTS, "the requests do not end");
    },
  };
}

const READERS = {
  download: () => collect(new Download(ADDRESS)),
  async ranges() {
    const source = await HttpSource.require(ADDRESS);
    return decode(await readBytes(source, 0, Math.min(source.size, 2 * BYTES.length)));
  },
};

for (const [name, read] of Object.entries(READERS)) {
  Deno.test(`${name}: spoiled replies give the right bytes or an error of ours`, async () => {
    const ends = { read: 0, refused: 0 };
    for (let seed = 0; seed < 600; seed++) {
      using _server = mockServer(new Random(seed));
      const result = await read().catch((error) => error);
      if (result instanceof Error) {
        assert.ok(result instanceof FlatdexError, `seed ${seed}: ${result.stack}`);
        ends.refused++;
      } else {
        assert.ok(result === TEXT, `seed ${seed}: ${result.length} wrong bytes`);
        ends.read++;
      }
    }
    assert.ok(ends.read > 300 && ends.refused > 10, JSON.stringify(ends));
  });
}

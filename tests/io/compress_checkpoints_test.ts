import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { constants, crc32, deflateRawSync, gzipSync } from "node:zlib";
import { memorySource, readBytes, readChunks } from "../../lib/core/files.ts";
import { readSpans } from "../../lib/core/read_spans.ts";
import { END_BLOCK } from "../../lib/io/compress/bgzf_block.ts";
import { encodeRows } from "../../lib/io/compress/checkpoint_table.ts";
import { beginCompressedPass, openCompressed } from "../../lib/io/seekable.ts";
import { refuses, residues } from "../support/files.ts";
import { Random } from "../support/random.ts";

async function tableOf(packed, options = {}) {
  const file = memorySource("x.gz", packed), pieces = [];
  const pass = await beginCompressedPass(file, (piece) => pieces.push(piece.slice()), options);
  let size = 0;
  for await (const chunk of pass.text(readChunks(file))) size += chunk.length;
  assert.deepEqual([pass.kind, pass.data.size], ["gzip", size]);
  return new Uint8Array(Buffer.concat(pieces));
}

function open(file, table) {
  const source = table instanceof Uint8Array ? memorySource("x.gzx", table) : table;
  const stored = file instanceof Uint8Array ? memorySource("x.gz", file) : file;
  return openCompressed(stored, { source, start: 0, length: source.size, command: "index" }, {
    kind: "gzip",
  });
}

function counting(bytes) {
  const source = memorySource("counted", bytes);
  const counter = { ...source, total: 0 };
  counter.read = (into, at) => {
    counter.total += into.length;
    return source.read(into, at);
  };
  return counter;
}

const text = (length, seed = 0) => Buffer.from(residues(length, "ACDEFGHIKLMNPQRSTVWY\n", seed));

Deno.test("gzip is read at any offset: many members, stored, fixed and dynamic blocks", async () => {
  const random = new Random(1), { Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  for (let run = 0; run < 30; run++) {
    const parts = Array.from({ length: 1 + random.below(6) }, (_, i) => {
      const unit = text(random.choice([0, 7, 900, 20_000]), i);
      return Buffer.concat(Array(1 + random.below(5)).fill(unit));
    });
    const members = parts.map((part) =>
      gzipSync(part, {
        level: random.choice([0, 1, 6, 9]),
        strategy: random.choice([0, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE]),
      })
    );
    const start = random.choice([[], [END_BLOCK]]), padding = Buffer.alloc(random.choice([0, 99]));
    const packed = new Uint8Array(Buffer.concat([...start, ...members, padding]));
    const whole = Buffer.concat(parts), checkpointSpacing = random.choice([1024, 9000, undefined]);
    const data = await open(packed, await tableOf(packed, { checkpointSpacing }));
    assert.equal(data.size, whole.length);
    await Promise.all(Array.from({ length: 30 }, async () => {
      const at = random.below(whole.length + 1), length = random.choice([1, 300, 50_000]);
      assert.ok(
        whole.subarray(at, at + length).equals(await readBytes(data, at, length)),
        `${run}`,
      );
    }));
    data.close();
  }
});

Deno.test("a changed byte of the file or its table is an error, never other data", async () => {
  const whole = text(3000), packed = new Uint8Array(gzipSync(whole, { level: 0 }));
  const table = await tableOf(packed, { checkpointSpacing: 1024 });
  const all = async (file, table) => await readBytes(await open(file, table), 0, whole.length);
  for (let at = 0; at < packed.length; at += 13) {
    await refuses(all(packed.with(at, packed[at] ^ 1), table), "stale-index", /changed/);
  }
  await refuses(all(packed.subarray(0, -1), table), "stale-index", /truncated/);
  let refused = 0;
  for (let at = table.length - 1; at >= 0; at -= at > table.length - 150 ? 1 : 17) {
    const result = await all(packed, table.with(at, table[at] ^ 1)).catch((error) => error);
    if (!(result instanceof Error)) assert.ok(whole.equals(result));
    else if (result.code === "damaged-index") refused++;
    else throw result;
  }
  assert.ok(refused > 200, `${refused}`);
});

Deno.test("checkpoints take at most 8%, whatever the threads, and are read as needed", async () => {
  const repetitive = Buffer.concat(Array(400).fill(text(30_000))), random = text(9 << 20);
  for (const whole of [repetitive, random]) {
    const packed = new Uint8Array(gzipSync(whole, { level: 2 }));
    const table = await tableOf(packed);
    assert.ok(table.length <= 0.08 * packed.length, `${table.length} of ${packed.length}`);
    assert.ok(Buffer.from(table).equals(await tableOf(packed, { threads: 1 })));
    const file = counting(packed), rows = counting(table), data = await open(file, rows);
    assert.ok(whole.subarray(5e6, 5e6 + 99).equals(await readBytes(data, 5e6, 99)));
    if (whole === random) {
      assert.ok(file.total < packed.length / 7 && rows.total < table.length / 5);
    }

    // A batch in any order reads, and so inflates, each span once.
    const starts = Float64Array.from(
      { length: 200 },
      (_, i) => i * 7_654_321 % (whole.length - 99),
    );
    await readSpans(data, starts, starts.map((start) => start + 99), (i, bytes, at) => {
      assert.ok(whole.subarray(starts[i], starts[i] + 99).equals(bytes.subarray(at, at + 99)));
    });
    assert.ok(file.total <= packed.length);
    data.close();
  }
});

Deno.test("the 8% also hold where a window of noise repeats for longer than a span may be", async () => {
  const random = new Random(8);
  const noise = Buffer.from(Array.from({ length: 32_000 }, () => 33 + random.below(222)));
  const whole = Buffer.alloc(66 << 20, noise), packed = new Uint8Array(gzipSync(whole));
  const table = await tableOf(packed);
  assert.ok(table.length <= 0.08 * packed.length, `${table.length} of ${packed.length}`);
  const data = await open(packed, table), at = whole.length - 99;
  assert.ok(whole.subarray(at).equals(await readBytes(data, at, 99)));
  data.close();
});

Deno.test("reads that wait together load each span once, though the cache holds few", async () => {
  const whole = Buffer.alloc(40 << 20, text(100_000)), packed = gzipSync(whole, { level: 1 });
  const file = counting(packed), data = await open(file, await tableOf(packed));
  await Promise.all(Array.from({ length: 200 }, async (_, i) => {
    const at = i * 7_654_321 % (whole.length - 99);
    assert.ok(whole.subarray(at, at + 99).equals(await readBytes(data, at, 99)));
  }));
  assert.ok(file.total <= packed.length, `${file.total} of ${packed.length}`);
  data.close();
});

Deno.test("offsets past 4 GiB, in the file and in its data, are exact", async () => {
  // The last two spans of a table that is moved up, in a file whose beginning is never read.
  const whole = text(5000), packed = new Uint8Array(gzipSync(whole)), shift = 5 * 2 ** 30 + 1;
  const table = await tableOf(packed, { checkpointSpacing: 2048 }),
    view = new DataView(table.buffer);
  const rowsAt = table.length - 16 - 4 * 32;
  const rows = [0, 1, 2, 3].map((row) => {
    const [data, stored, state] = [0, 8, 16].map((at) =>
      view.getUint32(rowsAt + 32 * row + at, true)
    );
    const by = row === 0 ? 0 : shift, checksum = view.getUint32(rowsAt + 32 * row + 24, true);
    return { data: data + 3 * by, stored: stored + by, state, checksum };
  });
  const source = memorySource("x.gz", packed);
  const file = {
    ...source,
    size: packed.length + shift,
    read: (into, at) => source.read(into, at - shift),
  };
  const data = await open(
    file,
    new Uint8Array(Buffer.concat([table.subarray(0, rowsAt), encodeRows(rows)])),
  );
  assert.ok(whole.subarray(2500).equals(await readBytes(data, 3 * shift + 2500, 2500)));
});

Deno.test("a span stays short enough to read although a header is very long", async () => {
  const whole = text(3 << 20), trailer = new Uint32Array([crc32(whole), whole.length]);
  const packed = new Uint8Array(Buffer.concat([
    Buffer.from([31, 139, 8, 8, 0, 0, 0, 0, 0, 3]),
    Buffer.alloc(140 << 20, "n"),
    Buffer.from([0]),
    deflateRawSync(whole, { level: 1 }),
    Buffer.from(trailer.buffer),
  ]));
  const data = await open(packed, await tableOf(packed));
  assert.ok(whole.equals(await readBytes(data, 0, whole.length)));
  data.close();
});

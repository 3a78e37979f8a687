import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import {
  bgzip,
  buildIndex,
  defineFormat,
  IndexedSequenceDB,
  mergeStores,
  verifySource,
} from "../../mod.ts";
import { joinChecksums } from "../../obda/join_checksums.ts";
import { RecordSorter } from "../../obda/sort/record_sorter.ts";
import { decode, encode, patch, refuses, scratch, seeded, testdata } from "../support/files.ts";
import { flatdex } from "../support/run.ts";
import { contentsOf } from "../support/stores.ts";

const range = (count) => Array.from({ length: count }, (_, n) => n);
const shuffled = (n) => (n * 7919) % 100_003;
const protein = (n, lines = 1) =>
  `>sp|Q${n % 977}|P${shuffled(n)}_X\n${`${"MKVL".repeat(15)}\n`.repeat(lines)}`;
/** Its qualities look like a header, and the lines after them like a read. */
const read = (n) => `@r${shuffled(n)}\nACGT\n+\n${n % 2 ? "@III" : "+III"}\n`;

/** All but the dates of the data, which config.dat has. */
function filesOf(store) {
  const files = contentsOf(store);
  const parts = /"parts":.*"keyLengths"/;
  return {
    ...files,
    "config.dat": files["config.dat"].replace(parts, "").replace(/^name\t.*\n/m, ""),
  };
}

async function inParts(folder, path, count, options) {
  const stores = range(count).map((i) => folder.path(`part${i + 1}`));
  for (const [i, store] of stores.entries()) {
    const part = { number: i + 1, count };
    await (await IndexedSequenceDB.create(store, path, { ...options, part })).close();
  }
  return stores;
}

Deno.test("checksums join", () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.uint8Array({ maxLength: 5000, size: "max" }), (a, b) => {
      assert.equal(joinChecksums(crc32(a), crc32(b), b.length), crc32(b, crc32(a)));
    }),
    seeded(),
  );
});

Deno.test("a sorter that absorbs others gives what one sorter would, ties in order", () => {
  const runs = fc.array(fc.tuple(fc.boolean(), fc.constantFrom(0, 3, 400, 9000)), { maxLength: 4 });
  fc.assert(
    fc.property(runs, (runs) => {
      using folder = scratch();
      const newSorter = (name) => new RecordSorter({ path: folder.path(name), budget: 1 << 16 });
      using all = newSorter("all");
      const expected = [];
      runs.forEach(([isOwn, count], run) => {
        using other = newSorter(`run${run}`);
        const sorter = isOwn ? all : other, firstTag = expected.length;
        for (const n of range(count)) {
          const key = `k${shuffled(n) % 50}`, at = sorter.reserve(key.length + 1);
          sorter.bytes.set(encode(`${key}\t`), at);
          sorter.push(at + key.length + 1, isOwn ? firstTag + n : n);
          expected.push([key, firstTag + n]);
        }
        if (isOwn) all.sortHeld();
        else all.absorb(other.handOver(), firstTag);
      });
      const found = [];
      for (const records = all.sorted(); records.next();) {
        found.push([decode(records.bytes.subarray(records.start, records.keyEnd)), records.tag]);
      }
      assert.ok(found.join() === expected.sort(([a], [b]) => a < b ? -1 : +(a > b)).join());
    }),
    seeded(25),
  );
});

Deno.test("merged parts are the store that one build gives", async () => {
  using folder = scratch();
  const proteins = folder.write("p.fa", range(6000).map((n) => protein(n)).join(""));
  await bgzip(proteins, `${proteins}.gz`);
  const cases = [
    [proteins, 1],
    [proteins, 5],
    [`${proteins}.gz`, 3],
    [folder.write("r.fq", range(20_000).map(read).join("")), 7],
    [folder.write("long.fa", protein(1) + protein(2, 9000) + protein(3)), 6],
    [testdata("entries.dat"), 11],
  ];
  for (const [path, count] of cases) {
    await (await IndexedSequenceDB.create(folder.path("whole"), path)).close();
    const stores = await inParts(folder, path, count);
    await verifySource(stores.at(-1));
    await mergeStores(stores.toReversed(), folder.path("merged"));
    assert.deepEqual(filesOf(folder.path("merged")), filesOf(folder.path("whole")), path);
  }
});

Deno.test("parts that are missing, doubled or of another state of the file are refused", async () => {
  using folder = scratch();
  const path = folder.write("p.fa", range(90).map((n) => protein(n)).join(""));
  const [one, two, three] = await inParts(folder, path, 3);
  const merge = (...stores) => mergeStores(stores, folder.path("merged"));
  await refuses(merge(one, three), "not-a-store", /part 2\/3 .* is missing/);
  await refuses(merge(one, two), "not-a-store", /part 3\/3 .* is missing/);
  await refuses(merge(two, three), "not-a-store", /part 1\/3 .* is missing/);
  await refuses(merge(one, two, two, three), "not-a-store", /given twice/);
  const again = async (part) => (await flatdex(["index", path, "--part", part, "-o", three])).code;
  assert.deepEqual([await again("0/3"), await again("3/4")], [2, 0]);
  await refuses(merge(one, two, three), "not-a-store", /one of 4 parts/);
  Deno.utimeSync(path, 1e9, 1e9);
  await again("3/3");
  await refuses(merge(one, two, three), "not-a-store", /another size or date/);
});

Deno.test("a wrong guess at a boundary is never trusted", async () => {
  using folder = scratch();
  // Entries are pairs of lines, but the guess takes any line for the first of a pair.
  const pairs = defineFormat({
    name: "pairs",
    findEntryStart: (bytes) => bytes.indexOf(10) + 1 || -1,
    createScanner(entries) {
      let isFirst = false;
      return {
        scan(lines) {
          while (lines.next()) {
            isFirst = !isFirst;
            if (!isFirst) entries.include();
            else {
              entries.begin();
              entries.key(lines.text());
            }
          }
        },
      };
    },
  });
  const path = folder.write("x", range(40_000).map((n) => `k${n}\nvalue of ${n}\n`).join(""));
  const stores = await inParts(folder, path, 8, { format: pairs });
  await refuses(mergeStores(stores, folder.path("merged")), "not-a-store", /mistaken/);
});

Deno.test("a part's error, and an id that two parts have, name the lines of the file", async () => {
  using folder = scratch();
  const reads = range(20_000).map(read);
  const broken = folder.write("broken.fq", reads.with(15_000, "@bad\nACGT\n+\nIIIII\n").join(""));
  const twice = folder.write("twice.fq", reads.with(15_000, read(3)).join(""));
  for (const [path, code] of [[broken, "bad-format"], [twice, "duplicate-key"]]) {
    const { message } = await refuses(IndexedSequenceDB.create(folder.path("db"), path), code);
    const merged = inParts(folder, path, 3).then((parts) => mergeStores(parts, folder.path("db")));
    assert.equal((await refuses(merged, code)).message, message);
  }
});

Deno.test("a damaged block of BGZF is an error in the part that holds it", async () => {
  using folder = scratch();
  const path = folder.path("p.fa.gz");
  await bgzip(folder.write("p.fa", range(20_000).map((n) => protein(n)).join("")), path);
  patch(path, Math.floor(Deno.statSync(path).size * 0.9), "xxxx");
  await refuses(inParts(folder, path, 2), "bad-format", /p\.fa\.gz/);
  assert.ok((await verifySource(folder.path("part1"))).entries > 9000);
});

Deno.test("several threads give the files, errors and warnings of one", async () => {
  using folder = scratch();
  const path = folder.write("p.fa", range(60_000).map((n) => protein(n % 59_000, 74)).join(""));
  const outcome = async (file, threads) => {
    const warnings = [], onWarning = ({ message }) => warnings.push(message);
    const built = buildIndex(file, { threads, onWarning });
    return [await built.then(({ indexFile }) => filesOf(indexFile), String), warnings];
  };
  let started = 0;
  const { Worker } = globalThis;
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data }) => started += data?.collected ? 1 : 0);
    }
  };
  try {
    assert.deepEqual(await outcome(path, 2), await outcome(path, 1));
    assert.equal(started, Math.min(1, navigator.hardwareConcurrency - 1), "a worker has served");
    const late = Deno.statSync(path).size - 5000;
    for (const damage of ["\0", "\n >"]) {
      patch(path, late + 100 * damage.length, damage);
      const [files, warnings] = await outcome(path, 2);
      assert.ok(warnings.length > 0);
      assert.deepEqual([files, warnings], await outcome(path, 1));
    }
  } finally {
    globalThis.Worker = Worker;
  }
});

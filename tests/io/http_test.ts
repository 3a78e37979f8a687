import assert from "node:assert/strict";
import { inspect } from "node:util";
import { readBytes } from "../../lib/core/files.ts";
import { requestsFor } from "../../lib/core/http_options.ts";
import { Download } from "../../lib/io/http_download.ts";
import { HttpSource } from "../../lib/io/http_source.ts";
import { refusalNote } from "../../lib/io/locations.ts";
import { BioMap, EntrySource, FaFile, fastaread, IndexedSequenceDB, readList } from "../../mod.ts";
import { collect, decode, encode, refuses, residues, scratch } from "../support/files.ts";
import { send, serveWith } from "./servers.ts";

const TEXT = residues(100_000), BYTES = encode(TEXT);
const download = (server, options) => collect(new Download(`${server.url}/x`, options));
const whole = async (source) => decode(await readBytes(source, 0, source.size));

Deno.test("a download resumes after each cut, with or without ranges and validators", async () => {
  const etag = { etag: '"1"' };
  const servers = [
    () => ({ cutAfter: 30_000, headers: etag }),
    () => ({ cutAfter: 30_000 }),
    (n) => ({ cutAfter: 30_000, most: 20_000, headers: { etag: n ? 'W/"1"' : '"1"' } }),
    (n) => ({ cutAfter: n ? Infinity : 97_000, most: 700, hidesTotal: true }),
    (n) => ({ cutAfter: 40_000 * (n + 1), ranges: false }),
  ];
  await Promise.all(servers.map(async (quirks) => {
    await using server = await serveWith((...ends) =>
      send(ends[0], ends[1], BYTES, quirks(ends[2]))
    );
    assert.ok(await download(server, { retries: 1 }) === TEXT, String(quirks));
    assert.equal(server.seen[0].range, undefined);
    assert.match(server.seen[1].range, /^bytes=[1-9]\d+-$/);
  }));
});

Deno.test("a download never joins two versions, and gives up when it gets no further", async () => {
  const other = encode(residues(100_000, "ACGT", 2));
  const cases = [
    [(n) => [BYTES, { headers: { etag: `"${n}"` } }], /changed on the server/],
    [(n) => [n ? other : BYTES, {}], /changed on the server/],
    [(n) => [n ? other : BYTES, { ranges: false }], /changed on the server/],
    [(n) => [n ? BYTES.subarray(0, 10) : BYTES, {}], /changed on the server/],
    [() => [BYTES, { ranges: false }], /tried 2 times/],
  ];
  await Promise.all(cases.map(async ([reply, cause]) => {
    await using server = await serveWith((request, response, n) => {
      const [bytes, quirks] = reply(n);
      send(request, response, bytes, { cutAfter: 60_000, ...quirks });
    });
    await refuses(download(server, { retries: 1 }), "io", cause);
  }));
});

Deno.test("ranges may come short, without a total, and with a tag that is weak at times", async () => {
  for (const size of [0, 5, 16_384, 16_385, 100_000]) {
    for (const hidesTotal of [false, true]) {
      await using server = await serveWith((request, response, n) => {
        const headers = { etag: n % 2 ? 'W/"1"' : '"1"' };
        send(request, response, BYTES.subarray(0, size), { most: 7000, hidesTotal, headers });
      });
      const source = await HttpSource.open(`${server.url}/x`);
      assert.equal(source.size, size);
      assert.ok(await whole(source) === TEXT.slice(0, size));
    }
  }
});

Deno.test("a refusal is named as one, on opening and later", async () => {
  await using server = await serveWith((request, response, n) =>
    n === 0 ? send(request, response, BYTES) : response.writeHead(403).end()
  );
  const url = `${server.url}/x`;
  await refuses(whole(await HttpSource.open(url)), "io", /refuses access \(403/);
  await refuses(HttpSource.require(url), "io", /refuses access \(403/);
  await refuses(download(server), "io", /refuses access \(403/);
  assert.match(await refusalNote(url), /refuses access/);
});

Deno.test("Retry-After is waited for, as seconds or a date, unless it is too far off", async () => {
  const date = "Thu, 01 Jan 2015 00:00:00 GMT";
  await Promise.all(["1", date.replace(":00 ", ":01 ")].map(async (after) => {
    let isOver = false;
    await using server = await serveWith((request, response, n) => {
      if (n === 0) setTimeout(() => isOver = true, 900);
      if (isOver) send(request, response, BYTES);
      else response.writeHead(429, { "retry-after": after, date }).end();
    });
    assert.ok(await download(server, { retries: 1 }) === TEXT);
  }));
  await using server = await serveWith((_, response) =>
    response.writeHead(503, { "retry-after": "3600" }).end()
  );
  await refuses(download(server), "io", /503.*again in 3600 s/);
});

Deno.test("a signal ends a request, and the wait before the next try", async () => {
  const waits = [() => {}, (response) => response.writeHead(429, { "retry-after": "100" }).end()];
  for (const wait of waits) {
    const abort = new AbortController(), reason = new Error("stop");
    await using server = await serveWith((_, response) => {
      wait(response);
      setTimeout(() => abort.abort(reason), 50);
    });
    const options = { signal: abort.signal, http: { timeout: 1e6 } };
    await assert.rejects(fastaread(`${server.url}/x`, options).toArray(), reason);
    assert.equal(server.seen.length, 1);
  }
});

Deno.test("a call's signal has no hold on the handle that the call returns", async () => {
  await using server = await serveWith((request, response) => send(request, response, BYTES));
  const abort = new AbortController(), requests = requestsFor({ signal: abort.signal });
  const source = await HttpSource.open(`${server.url}/x`, requests.http);
  requests[Symbol.dispose]();
  abort.abort();
  assert.ok(await whole(source) === TEXT);
});

Deno.test("no error holds a URL's password or signature, or a header's value", async () => {
  await using server = await serveWith((request, response) =>
    request.url.startsWith("/cut") ? response.destroy() : response.writeHead(404).end()
  );
  const at = (scheme, path) => `${scheme}://me:secret@${server.host}/${path}?key=secret`;
  const http = { retries: 0 };
  const calls = [
    [() => fastaread(at("http", "cut"), { http }).toArray(), /connection failed/],
    [() => FaFile.open(at("http", "my file")), /no such file/],
    [() => IndexedSequenceDB.open(at("http", "db")), /\/db/],
    [() => fastaread(at("ftp", "x")).toArray(), /ftp:\/\/ is not supported/],
    [() => FaFile.open(at("s3", "x")), /s3:\/\/ is not supported/],
    [() => IndexedSequenceDB.open(at("s3", "db")), /s3:\/\/ is not supported/],
    [() => fastaread("x", { http: { headers: { a: "secret\n" } } }).toArray(), /one line/],
    [() => fastaread("x", { http: { headers: "secret" } }).toArray(), /plain object/],
  ];
  for (const [call, cause] of calls) {
    const error = await Promise.try(call).then(() => assert.fail(String(call)), (error) => error);
    assert.match(error.message, cause);
    assert.doesNotMatch(inspect(error), /secret/);
  }
});

Deno.test("redirects that loop, or leave HTTP, are refused", async () => {
  for (const [location, cause] of [["/x", /more than 20/], ["file:///x", /other than an HTTP/]]) {
    await using server = await serveWith((_, response) =>
      response.writeHead(302, { location }).end()
    );
    await refuses(download(server), "io", cause);
  }
});

Deno.test("a signal that has aborted stops a call on local files too", async () => {
  using folder = scratch();
  const options = { signal: AbortSignal.abort(new Error("stopped")) }, sam = folder.path("a.sam");
  Deno.copyFileSync("testdata/aligned.sam", sam);
  await (await BioMap.open(sam)).close();
  await assert.rejects(BioMap.open(sam, options), /stopped/);
  await assert.rejects(EntrySource.open(sam, options), /stopped/);
  await assert.rejects(readList("testdata/primers.txt", options).next(), /stopped/);
});

Deno.test("a store whose keys or data the server refuses is not called damaged", async () => {
  using folder = scratch();
  folder.write("a.fa", ">a\nACGT\n");
  await (await IndexedSequenceDB.create(folder.path("db"), folder.path("a.fa"))).close();
  for (const refused of [/key_/, /a\.fa$/]) {
    await using server = await serveWith((request, response) =>
      refused.test(request.url)
        ? response.writeHead(403).end()
        : send(request, response, Deno.readFileSync(folder.path(request.url.slice(1))))
    );
    const fetching = async () => {
      await using db = await IndexedSequenceDB.open(`${server.url}/db`);
      await db.getSequence("a");
    };
    await refuses(fetching(), "io", /refuses access.*403/);
  }
});

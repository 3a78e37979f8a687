// Web servers with the quirks of real ones.
import { createServer } from "node:http";

/** Runs `answer(request, response, n)` for the nth request, from 0, and keeps all their headers. */
export async function serveWith(answer) {
  const seen = [];
  const server = createServer((request, response) => {
    answer(request, response, seen.push(request.headers) - 1);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const host = `127.0.0.1:${server.address().port}`;
  return {
    host,
    url: `http://${host}`,
    seen,
    async [Symbol.asyncDispose]() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

/**
 * Sends `bytes` or the range asked for. It may ignore ranges, send at most `most` bytes of one, hide
 * the total, or break the connection after `cutAfter` bytes.
 */
export function send(request, response, bytes, quirks = {}) {
  const { ranges = true, most = Infinity, hidesTotal, cutAfter = Infinity, headers } = quirks;
  const asked = ranges && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? "");
  const start = asked ? Number(asked[1]) : 0, total = hidesTotal ? "*" : bytes.length;
  if (asked && start >= bytes.length) {
    return response.writeHead(416, hidesTotal ? {} : { "content-range": `bytes */${total}` }).end();
  }
  const last = asked ? Math.min(Number(asked[2] || Infinity), start + most - 1) : Infinity;
  const body = bytes.subarray(start, last + 1);
  response.writeHead(asked ? 206 : 200, {
    "content-length": body.length,
    ...(asked && { "content-range": `bytes ${start}-${start + body.length - 1}/${total}` }),
    ...headers,
  });
  if (body.length <= cutAfter) return response.end(body);
  response.write(body.subarray(0, cutAfter), () => setTimeout(() => response.destroy(), 30));
}

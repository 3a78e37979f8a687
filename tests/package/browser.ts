import { join } from "node:path";
import process from "node:process";
import { scratch } from "../support/files.ts";

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // Chromium does not start as root otherwise.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

const PAGE = `<!doctype html>
<script>
  onerror = (error) => fetch("/found", { method: "POST", body: JSON.stringify({ error }) });
</script>
<script type="module" src="page.js"></script>`;

function serveFile(path, range) {
  let bytes;
  try {
    bytes = Deno.readFileSync(path);
  } catch {
    return new Response(null, { status: 404 });
  }
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(range) ?? [];
  if (!first) return new Response(bytes, { headers: { "content-type": "text/javascript" } });
  const part = bytes.subarray(+first, +last + 1);
  const headers = { "content-range": `bytes ${first}-${+first + part.length - 1}/${bytes.length}` };
  return new Response(part, { status: 206, headers });
}

/** Serves `root` on loopback, runs its page.js in Chromium, and gives what that posts to /found. */
export async function runInChromium(root) {
  using profile = scratch();
  const found = Promise.withResolvers();
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      const { pathname } = new URL(request.url);
      if (pathname === "/") return new Response(PAGE, { headers: { "content-type": "text/html" } });
      if (pathname !== "/found") {
        return serveFile(
          join(root, pathname),
          request.headers.get("range"),
        );
      }
      found.resolve(await request.json());
      return new Response();
    },
  );
  const chromium = new Deno.Command("chromium", {
    args: [...FLAGS, `--user-data-dir=${profile.root}`, `http://127.0.0.1:${server.addr.port}/`],
    stdout: "null",
    stderr: "piped",
  }).spawn();
  // Its helpers share the pipe, so this waits for them too.
  const ended = chromium.output();
  const limit = setTimeout(() => found.reject(new Error("The page gave no answer")), 120_000);
  try {
    return await found.promise;
  } finally {
    clearTimeout(limit);
    chromium.kill();
    await ended;
  }
}

// deno-lint-ignore-file no-process-global
// Node's `fetch` inflates whatever is labelled `Content-Encoding: gzip`, as many servers label a
// stored .gz file, and so cannot give a range of one.
import type { IncomingMessage } from "node:http";
import { plainChunks } from "./node_file.ts";
import type { Reply } from "./types.ts";

export function request(
  url: URL,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<Reply> {
  const { get } = url.protocol === "https:"
    ? process.getBuiltinModule("node:https")
    : process.getBuiltinModule("node:http");
  return new Promise((resolve, reject) => {
    const options = { headers: { "accept": "*/*", "user-agent": "node", ...headers } };
    const sent = get(url, options, (message) => resolve(replyOf(message)));
    // Not the `signal` option, which would also close a connection that has gone back to the pool.
    const abort = () => sent.destroy(new Error("aborted"));
    signal.addEventListener("abort", abort);
    sent.on("close", () => signal.removeEventListener("abort", abort));
    sent.on("error", reject);
  });
}

function replyOf(message: IncomingMessage): Reply {
  message.on("error", () => {}); // Reading the body reports it.
  return {
    status: message.statusCode!,
    statusText: message.statusMessage ?? "",
    headers: { get: (name) => message.headers[name]?.toString() ?? null },
    body: plainChunks(message),
    discard: () => void message.destroy(),
  };
}

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { NGINX } from "./needs.ts";

/** Serves `root` on loopback: with ranges under `url`, and without under `noRangeUrl`. */
export async function serve(root) {
  const home = Deno.makeTempDirSync({ prefix: "flatdex-nginx-" }), log = join(home, "access.log");
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 }), { port } = probe.addr;
  probe.close();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) =>
    `${kind}_temp_path ${home};`
  );
  Deno.writeTextFileSync(
    join(home, "nginx.conf"),
    `daemon off; master_process off; pid ${home}/pid; events {}
    http {
      ${temporary.join(" ")}
      log_format sizes '$body_bytes_sent $uri'; access_log ${log} sizes;
      server {
        listen 127.0.0.1:${port}; root "${root}";
        location /no-range/ { alias "${root}/"; max_ranges 0; }
      }
    }`,
  );
  const args = ["-e", join(home, "error.log"), "-p", home, "-c", "nginx.conf"];
  const child = new Deno.Command(NGINX, { args }).spawn();
  const url = `http://127.0.0.1:${port}`;
  const mark = async () => await (await fetch(`${url}/.mark`)).arrayBuffer();
  for (let tries = 0; !await mark().catch(() => false); tries++) {
    if (tries === 200) throw new Error("nginx did not start");
    await sleep(25);
  }
  let seen = 0;
  return {
    url,
    noRangeUrl: `${url}/no-range`,
    /** The requests and bytes served since the last call. */
    async traffic() {
      await mark(); // One process serves in turn, so all before this is in the log.
      const lines = Deno.readTextFileSync(log).split("\n").filter((line) =>
        line && !line.endsWith("/.mark")
      );
      const fresh = lines.slice(seen);
      seen = lines.length;
      return {
        requests: fresh.length,
        bytes: fresh.reduce((sum, line) => sum + parseInt(line), 0),
      };
    },
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.status;
      Deno.removeSync(home, { recursive: true });
    },
  };
}

// What rests on the host's own calls, and so is checked on each. `command` is flatdex, as words.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { encode, list, residues, scratch, wrap } from "../support/files.ts";
import { outputOf, run } from "../support/run.ts";
import { send, serveWith } from "./servers.ts";

const FASTA = `>a\n${wrap(residues(200_000))}`;
const READS = "@a\nACGT\n+\nIIII\n".repeat(50_000);

/** Runs a line of bash, in which `flatdex` is the command. */
function shell(command, cwd, line) {
  const script = `words=("$@"); flatdex() { "\${words[@]}" "$@"; }; ${line}`;
  return run("bash", ["-c", script, "-", ...command], { cwd });
}

export const HOST_CHECKS = {
  async "a named pipe is written though its reader comes late"(command) {
    using folder = scratch();
    folder.write("a.fa", ">a\nACGT\n");
    const reader = "(sleep 1.5; timeout 10 cat pipe > got) &";
    await shell(
      command,
      folder.root,
      `mkfifo pipe; ${reader} timeout 10 "$@" bgzip a.fa -o pipe; wait`,
    );
    assert.equal(await outputOf("zcat", [folder.path("got")]), ">a\nACGT\n");
  },

  async "a stored .gz that is labelled Content-Encoding comes as it is"([program, ...words]) {
    using folder = scratch();
    await outputOf(program, [...words, "bgzip", folder.write("a.fa", FASTA)]);
    await outputOf(program, [...words, "faidx", folder.path("a.fa.gz")]);
    folder.write("b.fa.gz", Buffer.concat([gzipSync(">a\nAC\n"), gzipSync(">b\nGT\n")]));
    await using server = await serveWith((request, response) => {
      const headers = request.url.endsWith(".gz") ? { "content-encoding": "gzip" } : {};
      send(request, response, Deno.readFileSync(folder.path(request.url)), { headers });
    });
    const flatdex = (...args) => outputOf(program, [...words, ...args]);
    assert.equal(
      await flatdex("faidx", `${server.url}/a.fa.gz`, "a:199991-200000"),
      `>a:199991-200000\n${residues(200_000).slice(-10)}\n`,
    );
    assert.equal(await flatdex("bgzip", "-dc", `${server.url}/b.fa.gz`), ">a\nAC\n>b\nGT\n");
  },

  async "passwords and headers follow a redirect within their origin only"([program, ...words]) {
    const packed = gzipSync(FASTA);
    await using other = await serveWith((request, response, n) =>
      send(request, response, packed, { cutAfter: n ? Infinity : 20_000 })
    );
    await using first = await serveWith(({ url }, response) =>
      response.writeHead(302, { location: url === "/x" ? "/y" : `${other.url}/z` }).end()
    );
    const url = `http://me:p%40ss@${first.host}/x`;
    const args = [...words, "bgzip", "-dc", url, "--http-header", "X-Token: t"];
    assert.ok(await outputOf(program, args) === FASTA);
    const secrets = ({ seen }) =>
      seen.map((headers) => [headers.authorization, headers["x-token"]]);
    assert.deepEqual(secrets(first), Array(4).fill([`Basic ${btoa("me:p@ss")}`, "t"]));
    assert.deepEqual(secrets(other), Array(2).fill([undefined, undefined]));
  },

  async "an output keeps its links, mode and group"(command) {
    using folder = scratch();
    folder.write("a.fa", ">a\nACGT\n");
    const { stdout, stderr } = await shell(
      command,
      folder.root,
      `set -e; umask 077; mkdir far; ln -s far/new.fa link; ln -s link chain.fa
       echo old > shared.fa; chmod 664 shared.fa; chgrp 3000 shared.fa 2>/dev/null || true
       seq 100 > long.fa; echo > short.fa; ln long.fa long2; ln short.fa short2
       before=$(stat -c '%a %g' shared.fa)
       for name in chain shared long short; do flatdex convert a.fa -o $name.fa; done
       test -L chain.fa -a -L link -a "$before" = "$(stat -c '%a %g' shared.fa)"
       cat far/new.fa shared.fa long2 short2; ls -A | grep -c part`,
    );
    assert.equal(stdout, `${">a\nACGT\n".repeat(4)}0\n`, stderr);
  },

  async "a working folder whose name is not UTF-8 takes outputs, but no store"(command) {
    using folder = scratch();
    const line = `mkdir $'d\\xe9'; cd d*; printf '>a\\nAC\\n' > a.fa
      flatdex convert a.fa -o b.fa; cat b.fa; flatdex get a.fa a; cd ..; rm -r d*`;
    const { stdout, stderr } = await shell(command, folder.root, line);
    assert.equal(stdout, ">a\nAC\n");
    assert.match(stderr, /^flatdex: .*not UTF-8.*\n$/);
  },

  async "a closed pipe is a failure if another output is lost"(command) {
    using folder = scratch();
    for (const name of ["a.fq", "b.fq"]) folder.write(name, READS);
    const line = "flatdex trim a.fq b.fq -o >(head -c 1 >/dev/null) -o out.fq";
    const { code, stderr } = await shell(command, folder.root, line);
    assert.deepEqual([code, list(folder.root)], [1, ["a.fq", "b.fq"]]);
    assert.match(stderr, /Broken pipe, so out\.fq could not be written/);
  },

  async "one signal ends any wait, and leaves nothing"([program, ...words]) {
    await using server = await serveWith((_, response) => response.write(encode(">a\n")));
    const pair = "trim --paired a.fq b.fq -o out.fq -o";
    const waits = [
      ["SIGHUP", `bgzip ${server.url}/x -o out.gz`],
      ["SIGINT", "bgzip pipe -o out.gz"],
      ["SIGTERM", `${pair} pipe`],
      ["SIGTERM", `${pair} -`],
    ];
    for (const [signal, line] of waits) {
      using folder = scratch();
      for (const name of ["a.fq", "b.fq"]) folder.write(name, READS);
      await outputOf("mkfifo", [folder.path("pipe")]);
      const args = [...words, ...line.split(" ")];
      const child = new Deno.Command(program, { args, cwd: folder.root, stdout: "piped" }).spawn();
      const timer = setTimeout(() => child.kill("SIGKILL"), 15_000);
      let isOver = false;
      const ended = child.status.finally(() => isOver = true);
      while (!isOver && list(folder.root).length === 3) await sleep(10);
      await sleep(400);
      child.kill(signal);
      const { code } = await ended;
      clearTimeout(timer);
      await child.stdout.cancel();
      const status = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 }[signal];
      assert.deepEqual([line, code, list(folder.root)], [line, status, ["a.fq", "b.fq", "pipe"]]);
    }
  },
};

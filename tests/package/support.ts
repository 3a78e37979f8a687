import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { basename } from "node:path";
import { gunzipSync } from "node:zlib";
import { decode, encode, residues, ROOT, scratch, wrap } from "../support/files.ts";
import { outputOf } from "../support/run.ts";

const NOT_SOURCE = new Set([".git", "node_modules", "dist"]);

/** A git repository at `folder` with one commit: the working tree, less what git ignores. */
export async function cloneInto(folder) {
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !NOT_SOURCE.has(basename(path)) });
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.org"];
  for (const step of ["init", "add -A", "commit --no-gpg-sign -m test", "clean -fdx"]) {
    await outputOf("git", [...author, ...step.split(" ")], { cwd: folder });
  }
  return folder;
}

export const GENES = Array.from({ length: 40 }, (_, i) => residues(5000, "ACGT", i));
export const entry = (i) => `>gene${i}\n${wrap(GENES[i])}`;
export const GENOME = GENES.map((_, i) => entry(i)).join("");

/** Indexes, fetches and compresses with an installed command, and has it read the environment. */
export async function checkMainJob(command) {
  using folder = scratch();
  const flatdex = (...args) => outputOf(command, args, { cwd: folder.root });
  folder.write("genes.fa", GENOME);
  await flatdex("index", "genes.fa");
  assert.equal(await flatdex("get", "genes.fa", "gene31", "gene2"), entry(31) + entry(2));
  await flatdex("bgzip", "genes.fa", "-o", "genes.fa.gz");
  assert.equal(await flatdex("get", "genes.fa.gz", "gene39"), entry(39));
  assert.equal(
    await flatdex("faidx", "genes.fa.gz", "gene20:101-150"),
    `>gene20:101-150\n${GENES[20].slice(100, 150)}\n`,
  );
  folder.write("site/.embossrc", "RES small [ type: Index ]");
  const dbx = "dbxfasta -dbname genes -dbresource small -idformat simple -filenames genes.fa".split(
    " ",
  );
  await outputOf(command, dbx, { cwd: folder.root, env: { EMBOSSRC: folder.path("site") } });
  assert.equal(await flatdex("get", "genes.ent", "gene8"), entry(8));
  const { version } = JSON.parse(Deno.readTextFileSync(`${ROOT}/deno.json`));
  assert.equal(await flatdex("--version"), `flatdex ${version}\n`);
}

/**
 * A worker that fails to load is quietly done without, so the output alone proves nothing.
 * `program` has a spy loaded that tells of a worker's answer, and is fed until it does.
 */
export async function checkWorkers(program, args) {
  if (navigator.hardwareConcurrency === 1) return;
  using folder = scratch();
  const child = new Deno.Command(program, {
    args: [...args, "bgzip", "-", "-o", "out.gz"],
    cwd: folder.root,
    stdin: "piped",
    stderr: "piped",
  }).spawn();
  let told = "", copies = 0;
  const listening = child.stderr.pipeTo(
    new WritableStream({ write: (bytes) => void (told += decode(bytes)) }),
  );
  const input = child.stdin.getWriter();
  for (; copies < 1000 && told === ""; copies++) await input.write(encode(GENOME));
  await input.close();
  await listening;
  assert.equal((await child.status).code, 0, told);
  assert.match(told, /^a worker answered/);
  const restored = decode(gunzipSync(Deno.readFileSync(folder.path("out.gz"))));
  assert.ok(restored === GENOME.repeat(copies));
}

import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const testdata = (name) => join(ROOT, "testdata", name);
export const encode = (text) => new TextEncoder().encode(text);
export const decode = (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
export const list = (folder) => Array.from(Deno.readDirSync(folder), ({ name }) => name).sort();

/** A temporary folder, removed at the end of a `using` block. */
export function scratch() {
  const root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "flatdex-" }));
  return {
    root,
    path: (...names) => join(root, ...names),
    write(name, content) {
      const path = join(root, name);
      Deno.mkdirSync(dirname(path), { recursive: true });
      Deno.writeFileSync(path, typeof content === "string" ? encode(content) : content);
      return path;
    },
    [Symbol.dispose]: () => Deno.removeSync(root, { recursive: true }),
  };
}

/** Overwrites bytes of a file, and puts its modification time back. */
export function patch(path, offset, text) {
  const { atime, mtime } = Deno.statSync(path);
  using file = Deno.openSync(path, { write: true });
  file.seekSync(offset, Deno.SeekMode.Start);
  file.writeSync(encode(text));
  Deno.utimeSync(path, atime, mtime);
}

export async function collect(chunks) {
  return await new Blob(await Array.fromAsync(chunks)).text();
}

/** Asserts that a promise fails with this error code and a message that matches. */
export async function refuses(promise, code, pattern = /./) {
  const error = await promise.then(() => assert.fail(`expected a ${code} error`), (error) => error);
  assert.equal(error.code, code, error.stack);
  assert.match(error.message, pattern);
  return error;
}

/** The same cases on every run. */
export const seeded = (numRuns = 100) => ({ seed: 20, numRuns });

export async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Seeded letters that compress about as well as real residues. */
export function residues(length, alphabet = "ACGT", seed = 1) {
  const bytes = new Uint8Array(length).map(() => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return alphabet.charCodeAt((seed >>> 16) % alphabet.length);
  });
  return decode(bytes);
}

export const wrap = (text, width = 60, eol = "\n") =>
  text.replace(new RegExp(`.{1,${width}}`, "g"), `$&${eol}`);

/** How many files under a folder are open. Tests that run in parallel share the process's others. */
export function openFilesIn({ root }) {
  return list("/proc/self/fd").filter((descriptor) => {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${descriptor}`).startsWith(`${root}/`);
    } catch {
      return false; // It was closed after the listing.
    }
  }).length;
}

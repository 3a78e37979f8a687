import { dirname, join } from "node:path";
import { main } from "../../lib/cli/main.ts";
import { runtime } from "../../lib/core/runtime/mod.ts";
import { decode } from "../support/files.ts";

/** A mutated header may declare billions of positions, so the reader hangs up as `head` does. */
const MOST_OUTPUT = 1 << 20;

/** Builds flush their files, which in memory costs nothing. */
function makeFolder() {
  try {
    return Deno.makeTempDirSync({ prefix: "flatdex-", dir: "/dev/shm" });
  } catch {
    return Deno.realPathSync(Deno.makeTempDirSync({ prefix: "flatdex-" }));
  }
}

function recorder() {
  const chunks = [];
  let size = 0;
  return {
    isTerminal: () => false,
    writeSync(bytes) {
      if (size > MOST_OUTPUT) throw new Deno.errors.BrokenPipe();
      size += bytes.length;
      chunks.push(Buffer.from(bytes));
      return bytes.length;
    },
    // deno-lint-ignore require-await -- it rejects, as a stream does, rather than throws
    async write(bytes) {
      return this.writeSync(bytes);
    },
    bytes: () => Buffer.concat(chunks),
  };
}

/** A temporary folder, and the command line run in this process: one command at a time. */
export class Desk {
  root = makeFolder();

  path(name) {
    return join(this.root, name);
  }

  write(name, content) {
    Deno.mkdirSync(dirname(this.path(name)), { recursive: true });
    Deno.writeFileSync(this.path(name), Buffer.from(content));
    return this.path(name);
  }

  read(name) {
    return Buffer.from(Deno.readFileSync(this.path(name)));
  }

  /** The names of all files, at any depth. */
  files(folder = "") {
    return Array.from(Deno.readDirSync(this.path(folder))).flatMap(({ name, isDirectory }) =>
      isDirectory ? this.files(join(folder, name)) : [join(folder, name)]
    ).sort();
  }

  clear() {
    for (const { name } of Deno.readDirSync(this.root)) {
      Deno.removeSync(this.path(name), { recursive: true });
    }
  }

  /** Runs words, or a line of them. `$/` stands for the folder, there and in what is printed. */
  async run(line) {
    const args = (Array.isArray(line) ? line : line.split(" "))
      .map((word) => word.replace(/^\$\//, `${this.root}/`));
    const before = { ...runtime }, stdout = recorder(), stderr = recorder();
    Object.assign(runtime, { stdout, stderr, onSignal: () => () => {} });
    try {
      const code = await main(args), bytes = stdout.bytes();
      const text = (bytes) => decode(bytes).replaceAll(this.root, "$");
      return { code, bytes, stdout: text(bytes), stderr: text(stderr.bytes()) };
    } finally {
      Object.assign(runtime, before);
    }
  }

  /** Like `run`, for a command that must succeed. */
  async must(line) {
    const result = await this.run(line);
    if (result.code !== 0) throw new Error(`${line}: status ${result.code}: ${result.stderr}`);
    return result;
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.root, { recursive: true });
  }
}

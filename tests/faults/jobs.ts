// Commands that write files, each with what it must leave before and after.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { main } from "../../lib/cli/main.ts";
import { findConfig } from "../../obda/store_folder.ts";
import { list, residues, scratch } from "../support/files.ts";
import { FLATDEX } from "../support/run.ts";
import { contentsOf } from "../support/stores.ts";

/** Tries for each job. Set FLATDEX_TRIALS for a longer run. */
export const TRIALS = Number(Deno.env.get("FLATDEX_TRIALS") ?? 3);

const COUNT = 20_000;
const BASES = residues(COUNT + 100);
const lines = (make) => Array.from({ length: COUNT }, (_, i) => make(i, i * 7919 % COUNT)).join("");
const fasta = (stem) => lines((i, n) => `>sp|P${n}|${stem}\n${BASES.substr(i, 40)}\n`);
const fastq = () => lines((i) => `@r${i}\n${BASES.substr(i, 100)}\n+\n${"I".repeat(99)}#\n`);
const sam = () =>
  `@SQ\tSN:c\tLN:${COUNT + 50}\n` +
  lines((i, n) => `r${i}\t0\tc\t${n + 1}\t60\t40M\t*\t0\t0\t${BASES.substr(n, 40)}\t*\n`);

const INPUTS = {
  "a.sam": sam,
  "a.fa": () => fasta("a"),
  "b.fa": () => fasta("b"),
  "r1.fq": fastq,
  "r2.fq": fastq,
  "keys.txt": () => lines((i) => `sp|P${i}|a\n`),
};

/**
 * `setUp` gives the old state. `in/` and `out/` begin paths. An output that `setUp` does not write
 * starts as a file of old text.
 */
export const JOBS = {
  "a rebuild of a file's index": {
    setUp: ["index in/a.fa --index-dir out/ --format flat"],
    run: "index in/a.fa --index-dir out/ --format fasta",
    outputs: ["a.fa.idx"],
  },
  "a build": {
    setUp: ["index in/a.fa -o out/db"],
    run: "index in/b.fa -o out/db",
    outputs: ["db"],
  },
  "an add": {
    setUp: ["index in/a.fa -o out/db"],
    run: "index in/b.fa -o out/db --add",
    outputs: ["db"],
  },
  "a merge": {
    setUp: ["index in/a.fa -o out/db", "index in/b.fa"],
    run: "merge out/db in/b.fa.idx -o out/db",
    outputs: ["db"],
  },
  "a trim": {
    run: "trim in/r1.fq in/r2.fq --paired --overwrite -o out/1.fq -o out/2.fq.gz",
    outputs: ["1.fq", "2.fq.gz"],
  },
  "a sort": { run: "sort in/a.sam -m 200K -o out/x.bam", outputs: ["x.bam"] },
};

/** They write as a trim does, so they get fewer tests. */
export const OTHER_JOBS = {
  filter: { run: "filter in/r1.fq --method MeanQuality --overwrite -o out/x", outputs: ["x"] },
  get: { setUp: ["index in/a.fa"], run: "get in/a.fa -f in/keys.txt -o out/x", outputs: ["x"] },
  faidx: { setUp: ["faidx in/a.fa"], run: "faidx in/a.fa -r in/keys.txt -o out/x", outputs: ["x"] },
  convert: { run: "convert in/a.fa --to json -o out/x", outputs: ["x"] },
  view: { run: "view in/a.sam -b -o out/x", outputs: ["x"] },
  coverage: { setUp: ["index in/a.sam"], run: "coverage in/a.sam -o out/x", outputs: ["x"] },
  bgzip: { run: "bgzip in/r1.fq -o out/x", outputs: ["x"] },
};

/** A job with its files. */
export class Trial {
  #folder = scratch();
  out = this.#folder.path("out");

  static async of({ setUp = [], run, outputs }) {
    const trial = new Trial(), words = [...setUp, run].join(" ").split(" ");
    for (const [name, make] of Object.entries(INPUTS)) {
      if (words.includes(`in/${name}`)) trial.#folder.write(`in/${name}`, make());
    }
    Deno.mkdirSync(trial.out);
    for (const line of setUp) assert.equal(await main(trial.#expand(line)), 0);
    for (const name of outputs.filter((name) => !existsSync(join(trial.out, name)))) {
      trial.#folder.write(`out/${name}`, "old text");
    }
    cpSync(trial.out, trial.#folder.path("saved"), { recursive: true });
    Object.assign(trial, { outputs, args: trial.#expand(run) });
    trial.old = trial.#contents();
    assert.equal(await main(trial.args), 0);
    trial.new = trial.#contents();
    const written = readdirSync(trial.out, { recursive: true });
    trial.largestFile = Math.max(
      ...written.map((name) => Deno.statSync(join(trial.out, name)).size),
    );
    assert.equal(trial.old.filter((text, i) => text === trial.new[i]).length, 0);
    trial.reset();
    return trial;
  }

  get command() {
    return [Deno.execPath(), ...FLATDEX, ...this.args];
  }

  reset() {
    rmSync(this.out, { recursive: true });
    cpSync(this.#folder.path("saved"), this.out, { recursive: true });
  }

  leftovers() {
    return list(this.out).filter((name) => !this.outputs.includes(name));
  }

  /** "old", "new" or "old new". Each output must be wholly one or the other. */
  state() {
    const states = this.#contents().map((text, i) => {
      assert.ok(text === this.old[i] || text === this.new[i], `${this.outputs[i]} is not whole`);
      return text === this.old[i] ? "old" : "new";
    });
    return [...new Set(states)].sort().reverse().join(" ");
  }

  /** Signals the job `delay` ms after it begins to write. `took` is how long it ran from then. */
  async interrupt(signal, delay) {
    const [program, ...args] = this.command;
    const child = new Deno.Command(program, { args, stdout: "null", stderr: "piped" }).spawn();
    let ended = false;
    const output = child.output().finally(() => ended = true);
    while (!ended && this.leftovers().length === 0) await sleep(1);
    const start = performance.now();
    while (!ended && performance.now() - start < delay) await sleep(1);
    try {
      child.kill(signal);
    } catch {
      // It has ended.
    }
    const { code, stderr } = await output;
    return { code, stderr: new TextDecoder().decode(stderr), took: performance.now() - start };
  }

  /** The next run must work, and clear whatever is left. */
  async recover() {
    assert.equal(await main(this.args), 0);
    assert.deepEqual([this.state(), this.leftovers()], ["new", []]);
    this.reset();
  }

  [Symbol.dispose]() {
    this.#folder[Symbol.dispose]();
  }

  #expand(line) {
    const words = line.split(" ").map((word) =>
      /^(in|out)\//.test(word) ? this.#folder.path(word) : word
    );
    return [...words, "--quiet"];
  }

  #contents() {
    return this.outputs.map((name) => {
      const path = join(this.out, name), store = findConfig(path)?.folder;
      return store ? Object.entries(contentsOf(store)).join() : Deno.readFileSync(path).toBase64();
    });
  }
}

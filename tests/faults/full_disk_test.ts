import assert from "node:assert/strict";
import { testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { run } from "../support/run.ts";
import { JOBS, OTHER_JOBS, Trial, TRIALS } from "./jobs.ts";

function assertRefused(trial, { code, stderr }, cause) {
  assert.match(stderr, new RegExp(`^flatdex: Cannot write .*${trial.out}.*: ${cause}.*\n$`));
  assert.deepEqual([code, trial.state(), trial.leftovers()], [1, "old", []]);
}

// A limit on file size fails a write part of the way through, as a full disk does, for any user.
for (const [name, job] of Object.entries({ ...JOBS, ...OTHER_JOBS })) {
  Deno.test(`${name} that runs out of room says so and leaves the old state`, async () => {
    using trial = await Trial.of(job);
    const random = new Random(name.length);
    for (let tries = 0; tries < TRIALS / 3; tries++) {
      const kibibytes = random.below((trial.largestFile - 1) >> 10);
      const script = `trap '' XFSZ; ulimit -f ${kibibytes}; exec "$@"`;
      assertRefused(
        trial,
        await run("bash", ["-c", script, "-", ...trial.command]),
        "File too large",
      );
    }
    await trial.recover();
  });
}

const STEPS = [
  ["a merge", "?mkdir,?mkdirat", 3],
  ["a merge", "fdatasync", 1],
  ["a merge", "?rename,?renameat,?renameat2", 1],
  ["a merge", "?rename,?renameat,?renameat2", 2],
  ["a trim", "?rename,?renameat,?renameat2", 1],
];

testWith(
  ["strace"],
  "so does a job whose disk is found full by another step than a write",
  async () => {
    for (const [name, steps] of Map.groupBy(STEPS, ([name]) => name)) {
      using trial = await Trial.of(JOBS[name]);
      for (const [, calls, nth] of steps) {
        const inject = ["-e", `trace=${calls}`, "-e", `inject=${calls}:error=ENOSPC:when=${nth}`];
        const result = await run("strace", [
          "-f",
          "--seccomp-bpf",
          "-o",
          "/dev/null",
          ...inject,
          ...trial.command,
        ]);
        assertRefused(trial, result, "No space left on device");
      }
      await trial.recover();
    }
  },
);

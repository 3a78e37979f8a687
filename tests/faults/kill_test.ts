import assert from "node:assert/strict";
import { Random } from "../support/random.ts";
import { JOBS, OTHER_JOBS, Trial, TRIALS } from "./jobs.ts";

/** On a busy machine a job may be over before the signal, so tests go on until one is in time. */
const MOST_TRIES = TRIALS + 30;

for (const [name, job] of Object.entries(JOBS)) {
  Deno.test(`${name} killed at a random moment leaves a whole state for the next run`, async () => {
    using trial = await Trial.of(job);
    const random = new Random(8), { code, took } = await trial.interrupt("SIGKILL", Infinity);
    assert.deepEqual([code, trial.state()], [0, "new"]);
    trial.reset();
    for (let tries = 0, caught = 0; tries < TRIALS || caught === 0; tries++) {
      assert.ok(tries < MOST_TRIES);
      const { code } = await trial.interrupt("SIGKILL", tries < TRIALS ? random.next() * took : 0);
      assert.ok(trial.state() === "new" || code === 137);
      caught += trial.leftovers().length;
      await trial.recover();
    }
  });
}

for (const [i, [name, job]] of Object.entries({ ...JOBS, ...OTHER_JOBS }).entries()) {
  const [signal, status] = i % 3 === 2 ? ["SIGTERM", 143] : ["SIGINT", 130];
  Deno.test(`${name} cleans up on ${signal}`, async () => {
    using trial = await Trial.of(job);
    for (let tries = 0;; tries++, trial.reset()) {
      assert.ok(tries < MOST_TRIES, "the signal never stopped it");
      const { code, stderr } = await trial.interrupt(signal, 0);
      assert.deepEqual([stderr, trial.leftovers()], ["", []]);
      if (trial.state() === "old") return assert.equal(code, status);
    }
  });
}

import assert from "node:assert/strict";
import { ProgressLine } from "../../lib/cli/terminal_bar.ts";

function after(file, ...steps) {
  const line = new ProgressLine("trim", file);
  steps.forEach((step, i) => line.update({ phase: "scan", ...step }, i * 500));
  return line;
}

const QUARTER = [{ done: 0, total: 4e8 }, { done: 1e8, total: 4e8 }];

Deno.test("the progress line names the job and file, with the rate and the time left", () => {
  const line = after("raw/liver_sample_R1.fastq.gz", ...QUARTER);
  assert.equal(
    line.text(79),
    "trim: reading liver_sample_R1.fastq.gz [####------------] 25% 200MB/s 0:02 left",
  );
  assert.equal(line.text(39), "trim liver_sa~fastq.gz 25% 200MB/s 0:02");
  assert.equal(after("a", { done: 0 }, { done: 25e5 }).text(39), "trim: reading a 2.5MB 5.0MB/s");
});

Deno.test("it fits any window, whatever the file is called", () => {
  for (const name of ["a", "x".repeat(200), "肝臓".repeat(20), "a\n\x1b[2Jb"]) {
    for (let width = 1; width < 130; width++) {
      const text = after(name, ...QUARTER).text(width);
      assert.ok(text.replace(/[肝臓]/g, "__").length <= width && !/\p{Cc}/u.test(text), text);
    }
  }
});

Deno.test("it follows one of two mates, and then the next file", () => {
  const steps = [["a", 1], ["b", 1], ["a", 4], ["c", 2]].map(([path, done]) => ({
    path,
    done,
    total: 4,
  }));
  assert.match(after("", ...steps.slice(0, 2)).text(39), /reading a .*25%/);
  assert.match(after("", ...steps).text(39), /reading c .*50%/);
});

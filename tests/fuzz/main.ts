// deno task fuzz [PATTERN] [--seconds 300] [--seed N] [--cases N]
//
// Feeds mutated files to the targets whose names match, and exits with 1 if any case ends in
// something other than a result or a FlatdexError. The files of such a case are kept.
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";

const HANG_SECONDS = 20;

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { seconds: { type: "string" }, seed: { type: "string" }, cases: { type: "string" } },
});
const plan = {
  only: positionals[0] ?? "",
  seed: Number(values.seed ?? Math.floor(Math.random() * 1e9)),
  cases: Number(values.cases ?? Infinity),
  seconds: Number(values.seconds ?? (values.cases ? Infinity : 300)),
};

const kinds = new Set();
let tally, current, folder, watchdog;

function report(fault) {
  const { name, seed, use, victim, files } = current;
  tally.faults++;
  const kind = name + (/file:\S+\/(lib|obda)\/\S+/.exec(fault)?.[0] ?? fault.slice(0, 12));
  if (kinds.size === kinds.add(kind).size) return;
  const kept = Deno.makeTempDirSync({ prefix: "flatdex-fuzz-" });
  for (const [name, bytes] of files) {
    Deno.mkdirSync(dirname(join(kept, name)), { recursive: true });
    Deno.writeFileSync(join(kept, name), bytes);
  }
  console.error(`FAULT: deno task fuzz '^${name}$' --seed ${seed} --cases 1
  edited ${join(kept, victim)}, then ran ${use.split("\n")[0]}
  ${fault.split("\n", 5).join("\n").slice(0, 1000)}`);
}

function abandon(fault) {
  report(fault);
  Deno.removeSync(folder, { recursive: true });
  Deno.exit(1);
}

const worker = new Worker(import.meta.resolve("./worker.ts"), { type: "module" });
const HANDLERS = {
  ready: () => worker.postMessage(plan),
  beginTarget(root) {
    folder = root;
    tally = { results: 0, refusals: 0, faults: 0 };
  },
  beginCase(one) {
    current = one;
    watchdog = setTimeout(abandon, 1000 * HANG_SECONDS, `no end after ${HANG_SECONDS} s`);
  },
  endCase({ fault, refused }) {
    clearTimeout(watchdog);
    if (fault) report(fault);
    else tally[refused ? "refusals" : "results"]++;
  },
  endTarget(name) {
    const counts = Object.entries(tally).map(([outcome, count]) => `${count} ${outcome}`);
    console.log(`${name}: ${counts.join(", ")}`);
  },
  done: () => Deno.exit(kinds.size > 0 || !current ? 1 : 0),
};
worker.onmessage = ({ data: [event, value] }) => HANDLERS[event](value);

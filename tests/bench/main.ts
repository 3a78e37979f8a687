// deno task bench [--dir DIR] [--scale 1] [--runs 5] [PART OF A JOB'S NAME...]
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { FLATDEX, outputOf, run } from "../support/run.ts";
import { PYTHON } from "../support/needs.ts";
import { serve } from "../support/nginx.ts";
import { makeInput } from "./inputs.ts";
import { JOBS } from "./jobs.ts";
import { buildForNode } from "./on_node.ts";

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    dir: { type: "string" },
    scale: { type: "string", default: "1" },
    runs: { type: "string", default: "5" },
  },
});
const folder = resolve(values.dir ?? join(tmpdir(), `flatdex-bench-${values.scale}`));
const jobs = JOBS.filter(({ name }) =>
  positionals.length === 0 || positionals.some((part) => name.includes(part))
);
if (jobs.length === 0 || !(values.scale > 0 && values.runs >= 1)) {
  console.error(
    `Give a positive --scale and --runs, and jobs from: ${JOBS.map((job) => job.name).join("; ")}`,
  );
  Deno.exit(2);
}
const PROGRAMS =
  "bgzip cdbfasta cutadapt dbxfasta fastp featureCounts igzip mosdepth npm samtools seqkit seqtk " +
  "/usr/bin/time /usr/sbin/nginx";
const probe = `type ${PROGRAMS} && ${PYTHON} -c 'import Bio, dnaio, pyfastx, pysam'`;
if ((await run("bash", ["-c", probe])).code !== 0) {
  console.error("The benchmark needs npm, and the Debian packages that docs/benchmarks.md lists.");
  Deno.exit(1);
}

Deno.mkdirSync(folder, { recursive: true });
const launcher = [Deno.execPath(), ...FLATDEX].map((word) => `'${word}'`).join(" ");
Deno.writeTextFileSync(join(folder, "flatdex"), `#!/bin/sh\nexec ${launcher} "$@"\n`, {
  mode: 0o755,
});
const options = { cwd: folder, env: { PATH: `${folder}:${Deno.env.get("PATH")}` } };
const shell = (script) => outputOf("bash", ["-ec", script], options);

const CLEAR = "rm -f *.out *.out.gz";

/** Wall time in seconds and peak resident memory in MB, of the whole process. */
async function measure(command, { beforeEach = ":" }) {
  // Freeing the last output, and flushing it, are not part of this run.
  await shell(`${CLEAR}; ${beforeEach}; sync`);
  const start = performance.now();
  await shell(`exec /usr/bin/time -f %M -o peak.txt ${command}`);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, megabytes: Deno.readTextFileSync(join(folder, "peak.txt")) * 1024 / 1e6 };
}

function summarise(runs) {
  const seconds = runs.map((one) => one.seconds).sort((a, b) => a - b)[runs.length >> 1];
  const megabytes = Math.max(...runs.map((one) => one.megabytes));
  return { seconds, megabytes, text: `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB` };
}

const samtools = (await shell("samtools --version")).split("\n")[0];
console.log(`${cpus().length} × ${cpus()[0].model}, Deno ${Deno.version.deno}, ${samtools}`);
console.log(`Scale ${values.scale}, median of ${values.runs} runs\n`);
const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);
printRow("Job", "flatdex", "Peer", "Peer's", "Ratio");
printRow(...Array(5).fill("---"));

if (jobs.some((job) => job.onNode)) await buildForNode(folder);
for (const job of jobs) {
  for (const name of job.inputs) await makeInput(folder, name, Number(values.scale));
  const ourCommands = [job.ours, ...job.onNode ? [job.onNode] : []];
  const commands = [...ourCommands, ...Object.values(job.peers)], runs = commands.map(() => []);
  for (const script of [CLEAR, job.setUp ?? "", ...commands, job.check]) await shell(script);
  // In turns, so that a slow spell of the machine falls on all alike.
  for (let turn = 0; turn < values.runs; turn++) {
    for (const [i, command] of commands.entries()) runs[i].push(await measure(command, job));
  }
  const results = runs.map(summarise), peers = results.splice(ourCommands.length);
  for (const [i, ours] of results.entries()) {
    for (const [k, name] of Object.keys(job.peers).entries()) {
      const ratio = (ours.seconds / peers[k].seconds).toFixed(2);
      printRow(i === 0 ? job.name : `${job.name}, on Node`, ours.text, name, peers[k].text, ratio);
    }
  }
}

if (positionals.length === 0) {
  await shell("flatdex index proteins.fa -o proteins.db");
  await using server = await serve(folder);
  const get = (store) => `<(flatdex get ${store} $(head -1 ids.txt))`;
  await shell(
    `cmp ${get(`${server.url}/proteins.db`)} ${get("proteins.db")}; test -n "$(cat ${
      get("proteins.db")
    })"`,
  );
  const { requests, bytes } = await server.traffic();
  console.log(`\nOne key from a remote store: ${requests} requests, ${bytes} bytes`);
}

import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { HOST_CHECKS } from "../io/host_checks.ts";
import { decode, encode, list, ROOT, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { FLATDEX, flatdexOutput, outputOf, run } from "../support/run.ts";
import { runInChromium } from "./browser.ts";
import { COMMAND_LINES } from "./command_lines.ts";
import { checkMainJob, checkWorkers, cloneInto, entry, GENES, GENOME } from "./support.ts";

// Packing takes seconds, so the tests share one clone and one project that has the tarball.
const shared = scratch();
addEventListener("unload", () => shared[Symbol.dispose]());
let cloned, installed;
const clone = () => cloned ??= cloneInto(shared.path("clone"));
const tool = (name) => shared.path("clone/npm/node_modules/.bin", name);
const commandIn = (project) => join(project, "node_modules/.bin/flatdex");
const npm = (cwd, ...args) =>
  outputOf("npm", [...args, "--no-audit", "--no-fund", "--prefer-offline"], { cwd });

async function newProject(name, source) {
  const project = shared.path(name);
  cpSync(join(ROOT, "tests/package/user"), project, { recursive: true });
  shared.write(`${name}/package.json`, "{}");
  shared.write(`${name}/genes.fa`, GENOME);
  await npm(project, "install", source, "@types/node@20");
  return project;
}

function withTarball() {
  return installed ??= clone().then(async (folder) => {
    const name = await npm(folder, "pack", "--silent", "--pack-destination", shared.root);
    return await newProject("from-tarball", shared.path(name.trim()));
  });
}

async function checkInstalled(cwd) {
  await checkMainJob(commandIn(cwd));
  await checkWorkers("node", ["--import", join(cwd, "worker_spy.mjs"), commandIn(cwd)]);
  for (const globals of ["--lib es2022,dom", "--lib es2022 --types node"]) {
    const flags = `--strict --target es2022 --module nodenext ${globals} typed.mts`.split(" ");
    const { code, stdout } = await run(tool("tsc"), flags, { cwd });
    assert.equal(code, 0, stdout);
  }
  assert.deepEqual(
    JSON.parse(await outputOf("node", ["typed.mjs"], { cwd })),
    [entry(7), GENES[3].slice(10, 20), GENES.length, true],
  );
}

function start(program, args, cwd) {
  const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" };
  return new Deno.Command(program, { args, cwd, ...pipes }).spawn();
}

async function firstText(stream) {
  const reader = stream.getReader(), { value } = await reader.read();
  reader.releaseLock();
  return decode(value);
}

async function ending(child) {
  const { code, stdout } = await child.output();
  await child.stdin.close().catch(() => {});
  return { code, stdout: decode(stdout) };
}

testWith(["npm"], "the tarball gives a command and a typed import", async () => {
  await checkInstalled(await withTarball());
});

testWith(["npm"], "installing from git gives a command and a typed import", async () => {
  await withTarball(); // For its tsc. What it built in the clone is not committed.
  await checkInstalled(await newProject("from-git", `git+${pathToFileURL(await clone())}`));
});

testWith(["npm"], "the import adds only standard features to Node's globals", async () => {
  const changed = JSON.parse(await outputOf("node", ["globals.mjs"], { cwd: await withTarball() }));
  const isStandard = (name) => name.split(".").reduce((owner, key) => owner?.[key], globalThis);
  // That one is core-js's record of itself.
  assert.deepEqual(
    changed.filter((name) => !isStandard(name) && name !== "__core-js_shared__"),
    [],
  );
});

testWith(["npm"], "commands print, write and fail on Node as they do on Deno", async () => {
  const command = commandIn(await withTarball());
  using folder = scratch();
  const [deno, node] = ["deno", "node"].map((name) => folder.path(name));
  for (const copy of [deno, node]) cpSync(testdata(""), copy, { recursive: true });
  for (const name of ["deno", "node"]) {
    folder.write(`${name}/resources`, "RES small [ type: Index ]");
  }
  const outcome = async (program, args, cwd) => {
    const { code, stdout, stderr } = await run(program, args, { cwd });
    return { code, text: (stdout + stderr).replaceAll(cwd, "").replace(/[\d.]+ m?s\b/g, "") };
  };
  for (const [status, line] of COMMAND_LINES) {
    const args = line.split(" ");
    const [expected, actual] = await Promise.all([
      outcome(Deno.execPath(), ["run", "-A", FLATDEX.at(-1), ...args], deno),
      outcome(command, args, node),
    ]);
    assert.equal(expected.code, status, `${line}: ${expected.text}`);
    assert.deepEqual(actual, expected, line);
  }
  const listed = (await flatdexOutput(["--help"])).match(/(?<=^ {2})[a-z]+(?= +[A-Z])/gm);
  assert.deepEqual(
    new Set(COMMAND_LINES.map(([, line]) => line.split(" ")[0])),
    new Set([...listed, "gte"]),
  );
  const files = (root) => readdirSync(root, { recursive: true }).sort();
  assert.deepEqual(files(node), files(deno));
});

testWith(["npm"], "Node and Deno builders wait for each other, but not for the dead", async () => {
  const cwd = await withTarball();
  const builders = {
    node: ["node", ["stuck_builder.mjs"]],
    deno: [Deno.execPath(), ["run", "-RW", join(ROOT, "tests/package/user/stuck_builder.mjs")]],
  };
  const commands = { node: [commandIn(cwd), []], deno: [Deno.execPath(), FLATDEX] };
  for (const [first, second] of [["node", "deno"], ["deno", "node"], ["node", "node"]]) {
    const stuck = start(...builders[first], cwd);
    let waiting;
    try {
      assert.equal(await firstText(stuck.stdout), "building\n");
      waiting = start(commands[second][0], [...commands[second][1], "index", "genes.fa"], cwd);
      assert.match(await firstText(waiting.stderr), /Waiting for another process/);
    } finally {
      stuck.kill("SIGKILL");
      await ending(stuck);
    }
    assert.equal((await ending(waiting)).code, 0);
    assert.ok(!list(cwd).includes(".genes.fa.idx.building"));
  }
  // Both see the same dates, so neither has cause to distrust the other's index.
  const config = () => Deno.readTextFileSync(join(cwd, "genes.fa.idx/config.dat"));
  const fromNode = config();
  await flatdexOutput(["index", "genes.fa"], { cwd });
  assert.equal(config(), fromNode);
});

testWith(
  ["npm"],
  "on Node, pipes are read, and a closed one or a signal ends the job",
  async () => {
    const cwd = await withTarball(), command = commandIn(cwd);
    const shell = (line) => outputOf("bash", ["-o", "pipefail", "-c", line, command], { cwd });
    assert.equal(await shell(`echo gene1 | "$0" get genes.fa -f -`), entry(1));
    assert.equal(await shell(`"$0" get genes.fa -f <(echo gene2)`), entry(2));
    assert.equal(await shell(`"$0" get genes.fa --at 0-39 | head -c 6`), ">gene0");

    using folder = scratch();
    await outputOf("mkfifo", [folder.path("silent")]);
    for (const input of ["-", "silent"]) {
      const child = start(command, ["bgzip", input, "-o", "out.gz"], folder.root);
      await child.stdin.getWriter().write(encode("some text\n"));
      while (list(folder.root).length === 1) await sleep(10);
      child.kill("SIGINT");
      assert.equal((await child.output()).code, 130);
      assert.deepEqual(list(folder.root), ["silent"]);
    }
  },
);

testWith(["npm", "chromium"], "a bundled page queries remote files through fflate", async () => {
  const cwd = await withTarball();
  using site = scratch();
  site.write("genes.fa", GENOME);
  for (const name of ["aligned.bam", "aligned.bam.bai", "aligned.bam.ranks"]) {
    cpSync(testdata(`store-v1/${name}`), site.path(name));
  }
  const preparations = ["index genes.fa -o db", "bgzip genes.fa -o genes.fa.gz"];
  for (const line of [...preparations, "index genes.fa.gz", "faidx genes.fa.gz"]) {
    await flatdexOutput(line.split(" "), { cwd: site.root });
  }
  const flags = "page.mjs --bundle --format=esm --target=es2022".split(" ");
  const bundle = await outputOf(tool("esbuild"), flags, { cwd });
  assert.match(bundle, /node_modules\/fflate\/esm\/browser/);
  const code = bundle.replace(/^ *\* .*/gm, ""); // Examples in comments import node:assert.
  assert.equal(code.match(/.*("node:|zlib_codec\.ts\n|\bDeno\.\w+Sync).*/g), null);
  site.write("page.js", bundle);

  assert.deepEqual(await runInChromium(site.root), {
    fromStore: entry(12),
    fromBgzf: entry(33),
    region: GENES[25].slice(1000, 1100),
    reads: 18, // As `samtools view -c` counts them.
    localFile: "Cannot read genes.fa: a browser has no local files. " +
      "Give a whole URL, with http:// or https://",
  });
});

for (const [name, check] of Object.entries(HOST_CHECKS)) {
  testWith(["npm"], `on Node, ${name}`, async () => check([commandIn(await withTarball())]));
}

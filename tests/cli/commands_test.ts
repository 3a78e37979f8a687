import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { list, scratch, testdata } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { FLATDEX, flatdex, flatdexOutput, outputOf, run } from "../support/run.ts";

const FASTA = ">b 1\nAA\n>a\nC\n>b 2\nGG\n";
const manyEntries = (count) => Array.from({ length: count }, (_, i) => `>s${i}\nACGT\n`).join("");
const shellCommand = [Deno.execPath(), ...FLATDEX].map((word) => `'${word}'`).join(" ");

Deno.test("get indexes on first use, prints in the order asked and names misses", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA);
  const { code, stdout, stderr } = await flatdex(["get", path, "a", "zz", "-f", "-"], {
    stdin: "\ufeffb\r\n\r\n a \r\nyy",
  });
  assert.deepEqual([code, stdout], [3, ">a\nC\n>b 1\nAA\n>b 2\nGG\n>a\nC\n"]);
  assert.match(stderr, /^flatdex: not found in .*"zz"\nflatdex: not found in .*"yy"\n$/);
  assert.equal(
    await flatdexOutput(["get", `${path}.idx`, "--at", "2,0-1,2-"]),
    `>b 2\nGG\n${FASTA}`,
  );
  const beyond = await flatdex(["get", path, "--at", "2-9"]);
  assert.deepEqual([beyond.code, beyond.stdout], [3, ">b 2\nGG\n"]);
  assert.match(beyond.stderr, /entry 3-9/);
  assert.equal(await flatdexOutput(["keys", path]), "b\na\nb\n");
  assert.equal(await flatdexOutput(["keys", path, "b*"]), "b\nb\n");
  assert.equal((await flatdex(["keys", path, "q*"])).code, 3);
});

Deno.test("later commands reuse the options that the index records", async () => {
  using folder = scratch();
  const path = folder.write("t.csv", "--x\n1,k\n2,k\n"), dir = ["--index-dir", folder.path("i")];
  const options = [
    "--format",
    "mrtab",
    "--key-column=2",
    "--table-delimiter",
    ",",
    "--header-prefix",
    "--",
  ];
  await flatdexOutput(["index", path, ...dir, ...options]);
  folder.write("t.csv", "--x\n1,k\n2,k\n3,m\n");
  assert.equal(JSON.parse(await flatdexOutput(["info", path, ...dir, "--json"])).status, "stale");
  assert.equal(await flatdexOutput(["get", path, ...dir, "m", "k"]), "3,m\n1,k\n2,k\n");
  assert.match(
    await flatdexOutput(["info", path, ...dir]),
    /Format: +mrtab\n.*"keyColumn":2.*\nEntries: +2\n.*current/,
  );
});

Deno.test("index -o builds a database that --add extends and verify checks", async () => {
  using folder = scratch();
  const options = { cwd: folder.root };
  folder.write("more.dat", "ID   NEW_TEST 0 AA.\nAC   X00002;\n//\n");
  await flatdexOutput(["index", testdata("entries.dat"), "-o", "db"], options);
  assert.equal(
    (await flatdex(["index", "more.dat", "-o", "db", "--add", "--quiet"], options)).stderr,
    "",
  );
  const found = await flatdexOutput(["get", folder.path("db"), "-n", "acc", "X00002"]);
  assert.deepEqual(found.match(/^ID +\S+/gm), [
    "ID   KIN1_TEST",
    "ID   GLB2_TEST",
    "ID   NEW_TEST",
  ]);
  assert.equal(await flatdexOutput(["keys", "db", "-n", "ACC", "*3"], options), "X00003\n");
  assert.equal(await flatdexOutput(["verify", "db"], options), "db: OK, 3 entries in 2 files\n");
  const info = JSON.parse(await flatdexOutput(["info", "db", "--json"], options));
  assert.deepEqual([info.format, info.entries, info.namespaces, info.status], ["uniprot", 3, [
    "ID",
    "ACC",
  ], "current"]);

  folder.write("more.dat", "ID   OLD_TEST 0 AA.\nAC   X00002;\n//\n");
  folder.write("out", "earlier");
  for (const args of [["verify", "db"], ["keys", "db"], ["get", "db", "NEW_TEST", "-o", "out"]]) {
    const { code, stdout, stderr } = await flatdex(args, options);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, /more\.dat: it is stale/);
  }
  assert.deepEqual([list(folder.root), Deno.readTextFileSync(folder.path("out"))], [[
    "db",
    "more.dat",
    "out",
  ], "earlier"]);
});

Deno.test("info and verify write nothing, and a query needs only read permission", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA);
  const readOnly = (...args) =>
    run(Deno.execPath(), [...FLATDEX.filter((flag) => flag !== "--allow-write"), ...args]);
  assert.match((await readOnly("info", path)).stdout, /Entries: +3\n.*\(none\)/);
  assert.match((await readOnly("verify", path)).stderr, /has no index/);
  assert.match((await readOnly("get", path, "a")).stderr, /Cannot write the index .*--index-dir/);
  await flatdexOutput(["get", path, "a", "-o", folder.path("a.fa")]);
  assert.equal(
    (await readOnly("get", path, "a")).stdout,
    Deno.readTextFileSync(folder.path("a.fa")),
  );
});

Deno.test("bad usage has status 2, and bad data status 1, each with one line", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA);
  const cases = [
    [2, /Unknown command "fetch"/, "fetch"],
    [2, /Unknown option --nope/, "get", path, "--nope"],
    [2, /SOURCE is missing/, "keys"],
    [2, /keys .* or --at/, "get", path],
    [2, /rising ranges/, "get", path, "--at", "5-2"],
    [2, /--key-column must be/, "index", path, "--key-column", "0"],
    [2, /--format needs a value/, "index", path, "--format", "--quiet"],
    [2, /needs -o STORE/, "index", path, path],
    [2, /no namespace "GI"/, "get", path, "a", "-n", "GI"],
    [2, /also an input/, "get", path, "a", "-o", path],
    [1, /none\.fa: No such file/, "get", folder.path("none.fa"), "a"],
    [1, /has no config\.dat/, "get", folder.root, "a"],
    [1, /"b" at .*x\.fa:5: .*x\.fa:1/, "index", path, "-o", folder.path("db")],
  ];
  for (const [status, pattern, ...args] of cases) {
    const { code, stdout, stderr } = await flatdex(args);
    assert.deepEqual([code, stdout, stderr.trimEnd().split("\n").length], [status, "", 1], stderr);
    assert.match(stderr, pattern);
  }
  assert.deepEqual(list(folder.root), ["x.fa", "x.fa.idx"]);
});

Deno.test("every command has help with an example", async () => {
  const commands = (await flatdexOutput(["--help"])).match(/^ {2}\w+(?= +[A-Z])/gm);
  assert.ok(commands.length >= 5);
  for (const command of commands.map((line) => line.trim())) {
    const help = await flatdexOutput([command, "--help"]);
    assert.match(
      help,
      new RegExp(`^Usage: flatdex ${command} [^]*Examples:\n  flatdex ${command} `),
    );
  }
  assert.match(await flatdexOutput(["--version"]), /^flatdex \d+\.\d+\.\d+\n$/);
});

Deno.test("a closed pipe ends the command quietly", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", manyEntries(100_000));
  const { code, stdout, stderr } = await run("bash", [
    "-o",
    "pipefail",
    "-c",
    `${shellCommand} keys ${path} | head -1`,
  ]);
  assert.deepEqual([code, stdout, stderr], [0, "s0\n", ""]);
});

testWith(["script"], "long work shows a progress bar on a terminal only", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", ">a\nA");
  Deno.truncateSync(path, 3 * 2 ** 30);
  const onTerminal = (flags) =>
    outputOf("script", ["-qec", `${shellCommand} index ${path} ${flags}`, "/dev/null"]);
  assert.match(await onTerminal(""), /\rindex: reading x\.fa \[[#-]+\] \d+%/);
  assert.equal(await onTerminal("--quiet"), "");
  assert.doesNotMatch((await flatdex(["index", path])).stderr, /reading/);
});

Deno.test("-o with a descriptor's name adds to the file that the shell has open", async () => {
  using folder = scratch();
  const path = folder.write("x.fa", FASTA), log = folder.write("log", "before\n");
  await outputOf("bash", [
    "-c",
    `${shellCommand} get ${path} -f <(echo a) -o /dev/stdout >> ${log}`,
  ]);
  assert.equal(Deno.readTextFileSync(log), "before\n>a\nC\n");
});

Deno.test("a signal while waiting for keys leaves the output file as it was", async () => {
  using folder = scratch();
  const out = folder.write("out", "precious");
  const args = [...FLATDEX, "get", folder.write("x.fa", FASTA), "-f", "-", "-o", out];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped" }).spawn();
  const hasStarted = () => list(folder.root).some((name) => name.endsWith(".part"));
  for (let waits = 0; waits < 3000 && !hasStarted(); waits++) await sleep(10);
  child.kill("SIGTERM");
  assert.equal((await child.status).code, 143);
  await child.stdin.close();
  assert.deepEqual([Deno.readTextFileSync(out), hasStarted()], ["precious", false]);
});

Deno.test("the index of one file takes fields and a header rule, and keeps them when rebuilt", async () => {
  using folder = scratch();
  const path = folder.write("a.fa", ">gi|1|gb|AB000001.2|LOC1 heat shock\nAC\n");
  await flatdexOutput(["index", path, "--id-format", "ncbi", "--fields", "id,acc,des"]);
  const entry = ">gi|2|gb|AB000002.1|LOC2 cold shock\nGG\n";
  folder.write("a.fa", `${Deno.readTextFileSync(path)}${entry}`);
  for (const key of [["LOC2"], ["AB000002"], ["-n", "des", "cold"]]) {
    assert.equal(await flatdexOutput(["get", path, ...key]), entry);
  }
  await flatdexOutput(["verify", path]);
  await flatdexOutput(["index", path, "--format", "fasta"]);
  assert.match(await flatdexOutput(["keys", path]), /^gi\|1/);
});

Deno.test("an output's extension gives convert its format, and a plot must not belie its own", async () => {
  using folder = scratch();
  const path = folder.write("a.fq", "@r\nAC\n+\nII\n");
  await flatdexOutput(["convert", path, "-o", folder.path("a.FA")]);
  assert.equal(Deno.readTextFileSync(folder.path("a.FA")), ">r\nAC\n");
  const { code, stderr } = await flatdex(["summary", path, "--plot", folder.path("a.png")]);
  assert.deepEqual([code, /draws SVG/.test(stderr)], [2, true]);
});

Deno.test("--threads 0 is one thread, as in samtools", async () => {
  const sam = "@SQ\tSN:c\tLN:9\nr\t0\tc\t1\t60\t1M\t*\t0\t0\tA\tI\n";
  assert.equal(await flatdexOutput(["view", "-@", "0", "-c", "-"], { stdin: sam }), "1\n");
});

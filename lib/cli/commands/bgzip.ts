import { quote } from "../../core/errors.ts";
import { statIfPresent } from "../../core/files.ts";
import { isUrl, locationOf } from "../../core/locations.ts";
import { isCompressedName, withoutCompressedSuffix } from "../../core/output_names.ts";
import {
  checkOutputs,
  checkWritable,
  isDescriptor,
  isStandardOutput,
} from "../../core/output_paths.ts";
import { runtime } from "../../core/runtime/mod.ts";
import { bgzip, indexBgzip } from "../../io/compress/bgzip.ts";
import { gunzip } from "../../io/gunzip.ts";
import type { Arguments, Command } from "../command.ts";
import { inputNamed, operandsOrPipe } from "../standard_input.ts";
import type { Terminal } from "../terminal.ts";

const WRITING = ["output", "stdout"];
const COMPRESSING = ["level", "compress-level", "index"];
/** As in bgzip, a span implies -d and -c. */
const SPAN = ["offset", "size"];

export const command: Command = {
  usage: ["bgzip [OPTIONS] [FILE...]"],
  about:
    `Compresses FILE as BGZF, which any gzip reader reads and "index", "get" and "faidx" can seek in.
The output is FILE.gz, or for ordinary gzip NAME.gz, which is recompressed, NAME.bgz.
Unlike htslib's bgzip, it keeps FILE. Without FILE, or with -, standard input goes to standard output.`,
  options: {
    output: { short: "o", value: "FILE", help: "Write here; it may be FILE itself" },
    stdout: { short: "c", help: "Write to standard output" },
    overwrite: { short: "f", help: "Replace a file that has the default output name" },
    force: { help: "The same" },
    keep: { short: "k", help: "Keep FILE, as always" },
    binary: { help: "Do not end blocks at line ends, as always" },
    level: { short: "l", value: "0-9", help: "From fastest to smallest (default, or -1: 3)" },
    "compress-level": { value: "0-9", help: "The same" },
    index: { short: "i", help: "Also write the output's .gzi" },
    "index-name": { short: "I", value: "FILE", help: "With -i or -r: where the .gzi goes" },
    reindex: { short: "r", help: "Only write the .gzi of FILE, which is BGZF" },
    decompress: { short: "d", help: "Decompress instead, to FILE without its .gz" },
    offset: { short: "b", value: "N", help: "Print the data from this byte on, counted from 0" },
    size: { short: "s", value: "N", help: "Print this many bytes of the data" },
    test: { short: "t", help: "Only check that FILE decompresses" },
  },
  examples: ["flatdex bgzip genome.fa", "flatdex bgzip downloaded.fa.gz -o genome.fa.gz"],
  async run(args, terminal) {
    const paths = operandsOrPipe(args, "FILE").map((path) => locationOf(path));
    if (paths.length > 1) args.refuse(["output", "index-name", ...SPAN], "to several files");
    if (args.flag("test")) await test(paths, args, terminal);
    else if (args.flag("reindex")) await reindex(paths, args, terminal);
    else if (decompresses(args)) await decompress(paths, args, terminal);
    else await compress(paths, args, terminal);
    return 0;
  },
};

function decompresses(args: Arguments): boolean {
  return ["decompress", ...SPAN].some((name) => args.flag(name));
}

async function test(paths: string[], args: Arguments, { task }: Terminal): Promise<void> {
  args.refuse(["output", ...COMPRESSING, ...SPAN, "index-name", "reindex"], "with --test");
  for (const path of paths) await gunzip(inputNamed(path), null, task);
}

async function reindex(paths: string[], args: Arguments, { task }: Terminal): Promise<void> {
  args.refuse([...WRITING, "level", "compress-level", "decompress", ...SPAN], "with --reindex");
  args.refuseStandardInput(paths);
  for (const path of paths) await indexBgzip(path, { ...task, gzindex: args.text("index-name") });
}

async function decompress(paths: string[], args: Arguments, { task }: Terminal): Promise<void> {
  args.refuse([...COMPRESSING, "index-name"], "with --decompress");
  const span = { offset: args.integer("offset", 0), length: args.integer("size", 0) };
  const outputs = outputsOf(paths, args);
  for (const [i, path] of paths.entries()) {
    await gunzip(inputNamed(path), outputs[i], { ...task, ...span });
  }
}

async function compress(paths: string[], args: Arguments, { task }: Terminal): Promise<void> {
  if (!args.flag("index")) args.refuse(["index-name"], "without --index or --reindex");
  const level = levelOf(args), outputs = outputsOf(paths, args);
  if (outputs.some(isStandardOutput) && runtime.stdout.isTerminal()) {
    args.fail("Compressed data cannot go to a terminal");
  }
  const indexes = outputs.map((output) => indexOf(output, args));
  for (const [i, path] of paths.entries()) {
    await bgzip(inputNamed(path), outputs[i], { ...task, level, gzindex: indexes[i] });
  }
}

function levelOf(args: Arguments): number | undefined {
  const text = args.text("compress-level") ?? args.text("level") ?? "-1";
  if (!/^(-1|\d)$/.test(text)) args.fail(`--level must be from 0 to 9, not ${quote(text)}`);
  return text === "-1" ? undefined : Number(text);
}

function indexOf(output: string, args: Arguments): string | undefined {
  if (args.flag("index-name")) return args.text("index-name");
  if (isDescriptor(output)) {
    return args.flag("index") ? args.fail("A .gzi index needs an output file, or -I") : undefined;
  }
  // One that is there would no longer fit.
  return args.flag("index") || statIfPresent(`${output}.gzi`) ? `${output}.gzi` : undefined;
}

/** The output of each file. Default names are all checked before the first is written. */
function outputsOf(paths: string[], args: Arguments): string[] {
  if (args.flag("stdout")) args.refuse(["output"], "with --stdout");
  const given = args.text("output");
  if (given !== undefined) return [given];
  const prints = ["stdout", ...SPAN].some((name) => args.flag(name));
  const outputs = paths.map((path) => prints || isDescriptor(path) ? "-" : defaultName(path, args));
  const overwrite = args.flag("overwrite") || args.flag("force");
  const files = outputs.filter((output) => output !== "-");
  for (const file of files) checkWritable(file, overwrite);
  // One file's output may be the next one's input, or its output too.
  if (paths.length > 1) checkOutputs(files, { inputs: paths, holding: "bytes" });
  return outputs;
}

function defaultName(path: string, args: Arguments): string {
  if (isUrl(path) || (decompresses(args) && !isCompressedName(path))) {
    args.fail("Name the output with -o");
  }
  const stem = withoutCompressedSuffix(path);
  if (decompresses(args)) return stem;
  return /\.gz$/i.test(path) ? `${stem}.bgz` : `${stem}.gz`;
}

// Where a job's reads go.
import { basename, join } from "node:path";
import { ArgumentError } from "../core/errors.ts";
import { ioError, statIfPresent } from "../core/files.ts";
import { locationOf } from "../core/locations.ts";
import type { TaskOptions } from "../core/options.ts";
import { brokenPromise, withoutCompressedSuffix } from "../core/output_names.ts";
import { checkOutputs, isDescriptor } from "../core/output_paths.ts";
import { fastq } from "../formats/fastq/format.ts";
import { openOutput, type Output } from "../io/output.ts";
import type { Action } from "./methods.ts";
import type { OpenedSource } from "./read_sources.ts";
import type { ReadJobOptions } from "./trim_and_filter.ts";

/** Where reads go: a path, compressed if it ends in `.gz`, `-` for standard output, or a stream. */
export type Destination = string | URL | WritableStream<Uint8Array>;

export type Target = string | WritableStream<Uint8Array>;

/** One input or two mate files, with where their reads go. See `Pass` for how many outputs. */
export interface Route {
  sources: OpenedSource[];
  outputs: Target[];
  singletons: Target[];
}

/** Refuses, before anything is written, outputs that clash or would replace what they must not. */
export async function routesFor(
  action: Action,
  sources: OpenedSource[],
  options: ReadJobOptions,
): Promise<Route[]> {
  const { output, pairedFiles, writeSingleton, overwrite = false } = options;
  const { outputSuffix = action === "trim" ? "_trimmed" : "_filtered" } = options;
  const given = output === undefined ? undefined : [output].flat().map(targetOf);
  checkCounts(sources.length, given?.length, options);
  for (const target of given ?? []) await checkIsNamedForReads(target);
  const folder = locationOf(options.outputDir ?? ".");
  const usesFolder = !given || writeSingleton || options.outputDir !== undefined;
  if (usesFolder && !statIfPresent(folder)?.isDirectory) {
    throw ioError("write to", folder, "there is no such folder");
  }

  const outputsPerInput = (given?.length ?? 0) / sources.length;
  const derive = (suffix: string) =>
    sources.map(({ name, path }, i) => {
      const from = [path, given?.[Math.floor(i * outputsPerInput)]].find(isFileName);
      if (from !== undefined) return derivedPath(from, suffix, folder);
      throw new ArgumentError(
        `${name} has no file name to name an output after; give one with -o (output)`,
      );
    });
  const outputs = given ?? derive(outputSuffix);
  const singletons = writeSingleton ? derive("_singleton") : [];
  const all = [...outputs, ...singletons], streams = all.filter((to) => typeof to !== "string");
  if (new Set(streams).size < streams.length) {
    throw new ArgumentError("Two outputs would be the same stream");
  }
  const inputs = sources.flatMap(({ path, index }) => [path, index]);
  checkOutputs(all.filter((to) => typeof to === "string"), { inputs, overwrite });

  const count = sources.length / (pairedFiles ? 2 : 1);
  const share = <T>(list: T[], i: number) =>
    list.slice(i * list.length / count, (i + 1) * list.length / count);
  return Array.from({ length: count }, (_, i) => ({
    sources: share(sources, i),
    outputs: share(outputs, i),
    singletons: share(singletons, i),
  }));
}

function checkCounts(inputs: number, outputs: number | undefined, options: ReadJobOptions): void {
  const { pairedFiles, interleaved, writeSingleton, outputSuffix } = options;
  const refuse = (cause: string) => {
    throw new ArgumentError(cause);
  };
  if (inputs === 0) refuse("There is no input");
  if (pairedFiles && interleaved) refuse("Inputs cannot be both paired files and interleaved");
  if (pairedFiles && inputs % 2 === 1) refuse(`Paired files come in twos, and there are ${inputs}`);
  if (writeSingleton && !pairedFiles && !interleaved) {
    refuse("Singletons need paired files or interleaved pairs");
  }
  if (outputs === undefined) return;
  const isRepacked = (pairedFiles && outputs === inputs / 2) ||
    (interleaved && outputs === 2 * inputs);
  if (outputs !== inputs && !isRepacked) {
    refuse(`There are ${inputs} inputs but ${outputs} outputs`);
  }
  if (outputSuffix !== undefined) refuse("An output suffix does not apply to a named output");
}

async function checkIsNamedForReads(target: Target): Promise<void> {
  if (!isFileName(target)) return;
  // The usual names spare start-up the other formats.
  const plain = withoutCompressedSuffix(target);
  if (fastq.extensions?.some((extension) => plain.endsWith(`.${extension}`))) return;
  const { formatNameOfPath } = await import("../formats/extensions.ts");
  const { formatNamed } = await import("../formats/registry.ts");
  const promised = formatNameOfPath(target);
  if (!promised || formatNamed(promised)?.feedsReadKernels) return;
  const title = formatNamed(promised)?.title ?? promised.toUpperCase();
  throw brokenPromise(target, title, 'but the reads are written as FASTQ. See "flatdex convert"');
}

function targetOf(destination: Destination): Target {
  const isNamed = typeof destination === "string" || destination instanceof URL;
  return isNamed ? locationOf(destination) : destination;
}

function isFileName(place: Target | undefined): place is string {
  return typeof place === "string" && !isDescriptor(place);
}

/** `r.fastq.gz` with `_trimmed` is `r_trimmed.fastq.gz`. */
function derivedPath(from: string, suffix: string, folder: string): string {
  const name = basename(from), plain = withoutCompressedSuffix(name), dot = plain.lastIndexOf(".");
  const stem = dot > 0 ? plain.slice(0, dot) : plain;
  return join(folder, stem + suffix + name.slice(stem.length));
}

export function nameOfTarget(target: Target): string {
  return typeof target === "string" ? target : "-";
}

export async function openTarget(target: Target, options: TaskOptions): Promise<Output> {
  return typeof target === "string" ? await openOutput(target, options) : streamOutput(target);
}

function streamOutput(stream: WritableStream<Uint8Array>): Output {
  if (stream.locked) throw new ArgumentError("The output stream is in use by another writer");
  const writer = stream.getWriter();
  let finished = false;
  return {
    async write(bytes) {
      if (bytes.length > 0) await writer.write(bytes.slice());
    },
    finish() {
      finished = true;
      return writer.close();
    },
    async [Symbol.asyncDispose]() {
      if (finished) return;
      // Its reader must not take a part for the whole.
      await writer.abort(new Error("The reads could not all be written")).catch(() => {});
    },
  };
}

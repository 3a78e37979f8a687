import { ArgumentError } from "../core/errors.ts";
import { ioError, statIfPresent } from "../core/files.ts";
import { checkOptions, PATH, type Rule, TASK_RULES, type TaskOptions } from "../core/options.ts";
import { isDescriptor } from "../core/output_paths.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { openOutput, type Output } from "../io/output.ts";
import {
  type Action,
  type Criterion,
  criterionRules,
  type FilterCriterion,
  judgeFor,
  type TrimCriterion,
} from "./criterion.ts";
import { checkDestinations, derivedPath, type Destination, streamOutput } from "./destinations.ts";
import { type Lane, processReads } from "./process_reads.ts";
import { ReadQueue } from "../streaming/read_queue.ts";
import { type OpenedSource, openReadSource, type ReadSource } from "./read_sources.ts";

/** Where {@link seqtrim} and {@link seqfilter} write, and how their inputs pair up. */
export interface ReadJobOptions extends TaskOptions, RemoteOptions {
  /** A folder that exists. Default: the current one. */
  outputDir?: string;
  /** Goes between an input's base name and its extension. Default: `_trimmed` or `_filtered`. */
  outputSuffix?: string;
  /** One destination for each input, instead of derived names. An input without a name needs one. */
  output?: Destination | readonly Destination[];
  /** Whether an existing file may be replaced. Default: false. */
  overwrite?: boolean;
  /** False keeps all work on one core. The output is the same. Default: true. */
  useParallel?: boolean;
  /** Inputs 0 and 1, 2 and 3, … hold mates in the same order, and must be equally long. */
  pairedFiles?: boolean;
  /** In each input, every read is followed by its mate. */
  interleaved?: boolean;
}

/** Options of {@link seqtrim}. */
export interface SeqTrimOptions extends TrimCriterion, ReadJobOptions {}

/** Options of {@link seqfilter}. */
export interface SeqFilterOptions extends FilterCriterion, ReadJobOptions {
  /** For pairs: a passing read whose mate fails goes to `<input's base>_singleton<extension>`. */
  writeSingleton?: boolean;
}

/** What {@link seqtrim} did. The counts are for each input. */
export interface SeqTrimResult {
  /** The paths written, with `-` for a stream. */
  outFiles: string[];
  /** Reads that got shorter. */
  nSeqTrimmed: number[];
  /** Reads that did not. */
  nSeqUntrimmed: number[];
}

/** What {@link seqfilter} did. The counts are for each input. */
export interface SeqFilterResult {
  /** The paths written, with `-` for a stream, and then those of the singletons. */
  outFiles: string[];
  /** Reads kept. */
  nSeqIn: number[];
  /** Reads dropped, singletons included. */
  nSeqOut: number[];
}

const JOB_RULES: Record<keyof ReadJobOptions, Rule> = {
  outputDir: PATH,
  outputSuffix: [
    "text without a slash",
    (value) => typeof value === "string" && !/[/\\\0]/.test(value),
  ],
  output: [
    "a path or a WritableStream, or a list of them",
    (value) =>
      [value].flat().every((one) =>
        (typeof one === "string" && one) || one instanceof WritableStream
      ),
  ],
  overwrite: "boolean",
  useParallel: "boolean",
  pairedFiles: "boolean",
  interleaved: "boolean",
  http: HTTP_RULE,
  ...TASK_RULES,
};

/** Shortens reads. All are written, even when nothing is left of them, so mates stay in step. */
export async function seqtrim(
  inputs: ReadSource | readonly ReadSource[],
  options: SeqTrimOptions = {},
): Promise<SeqTrimResult> {
  checkOptions(options, { ...criterionRules("trim"), ...JOB_RULES });
  const { outFiles, chosen, others } = await runJob("trim", inputs, options);
  return { outFiles, nSeqTrimmed: chosen, nSeqUntrimmed: others };
}

/** Keeps the reads that pass a criterion; of pairs, those whose mates pass too. */
export async function seqfilter(
  inputs: ReadSource | readonly ReadSource[],
  options: SeqFilterOptions = {},
): Promise<SeqFilterResult> {
  checkOptions(options, { ...criterionRules("filter"), writeSingleton: "boolean", ...JOB_RULES });
  const { outFiles, chosen, others } = await runJob("filter", inputs, options);
  return { outFiles, nSeqIn: chosen, nSeqOut: others };
}

type Options = Criterion<string> & ReadJobOptions & { writeSingleton?: boolean };

/** No file appears until every input has been read to its end. */
async function runJob(
  action: Action,
  inputs: ReadSource | readonly ReadSource[],
  options: Options,
) {
  const judge = judgeFor(action, options),
    { interleaved = false, signal, onWarning, http } = options;
  const sources = await Array.fromAsync(Array.isArray(inputs) ? inputs : [inputs], openReadSource);
  const destinations = destinationsFor(action, sources, options);
  const task = {
    signal,
    onWarning,
    http,
    threads: options.useParallel === false ? 1 : options.threads,
  };
  const chosen: number[] = [], others: number[] = [], outputs: Output[] = [];
  await using allOutputs = new AsyncDisposableStack();

  const groupSize = options.pairedFiles ? 2 : 1;
  for (let first = 0; first < sources.length; first += groupSize) {
    await using queues = new AsyncDisposableStack();
    const opened: Output[] = [], lanes: Lane[] = [];
    const writer = async (to: Destination) => {
      const output = allOutputs.use(
        typeof to === "string" ? await openOutput(to, task) : streamOutput(to),
      );
      opened.push(output);
      return (bytes: Uint8Array) => output.write(bytes);
    };
    for (let i = first; i < first + groupSize; i++) {
      const { input, name } = sources[i], singletons = destinations.at(sources.length + i);
      lanes.push({
        queue: queues.use(
          new ReadQueue(input, name, judge.scale, {
            ...task,
            onProgress: i === first ? options.onProgress : undefined,
          }),
        ),
        write: await writer(destinations[i]),
        writeSingletons: singletons === undefined ? undefined : await writer(singletons),
        chosen: 0,
      });
    }
    await processReads(lanes, judge, interleaved, onWarning);
    for (const output of opened) await output.seal?.();
    outputs.push(...opened);
    chosen.push(...lanes.map((lane) => lane.chosen));
    others.push(...lanes.map((lane) => lane.queue.taken - lane.chosen));
  }
  for (const output of outputs) await output.finish();
  return { outFiles: destinations.map((to) => typeof to === "string" ? to : "-"), chosen, others };
}

/** Those of the inputs in order, and then those of their singletons. */
function destinationsFor(action: Action, sources: OpenedSource[], options: Options): Destination[] {
  const { outputDir = ".", output, pairedFiles, interleaved, writeSingleton } = options;
  const { outputSuffix = action === "trim" ? "_trimmed" : "_filtered" } = options;
  const given = output === undefined ? undefined : [output].flat() as Destination[];
  const faults: [boolean | undefined, string][] = [
    [sources.length === 0, "There is no input"],
    [pairedFiles && interleaved, "Inputs cannot be both paired files and interleaved"],
    [
      pairedFiles && sources.length % 2 === 1,
      `Paired files come in twos, and there are ${sources.length}`,
    ],
    [
      writeSingleton && !pairedFiles && !interleaved,
      "Singletons need paired files or interleaved pairs",
    ],
    [
      given && given.length !== sources.length,
      `There are ${sources.length} inputs but ${given?.length} outputs`,
    ],
    [
      given && options.outputSuffix !== undefined,
      "An output suffix does not apply to a named output",
    ],
  ];
  const fault = faults.find(([applies]) => applies);
  if (fault) throw new ArgumentError(fault[1]);
  const usesFolder = !given || writeSingleton || options.outputDir !== undefined;
  if (usesFolder && !statIfPresent(outputDir)?.isDirectory) {
    throw ioError("write to", outputDir, "there is no such folder");
  }

  const derive = (suffix: string) => ({ name, path }: OpenedSource, i: number) => {
    const from = [path, given?.[i]].find((one) => typeof one === "string" && !isDescriptor(one));
    if (typeof from === "string") return derivedPath(from, suffix, outputDir);
    throw new ArgumentError(
      `${name} has no file name to name an output after; give one with -o (output)`,
    );
  };
  const destinations = [
    ...given ?? sources.map(derive(outputSuffix)),
    ...(writeSingleton ? sources.map(derive("_singleton")) : []),
  ];
  checkDestinations(
    destinations,
    sources.flatMap(({ path }) => path ?? []),
    options.overwrite ?? false,
  );
  return destinations;
}

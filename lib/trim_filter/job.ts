import type { InputOptions } from "../io/input.ts";
import type { Output } from "../io/output.ts";
import { scaleOf } from "../streaming/encodings.ts";
import { ReadQueue } from "../streaming/read_queue.ts";
import { chunkSource, queueSource } from "../streaming/read_queue_source.ts";
import { nameOfTarget, openTarget, type Route, routesFor, type Target } from "./destinations.ts";
import { Lane, type LaneOptions } from "./lane.ts";
import type { Action, PlannedStep } from "./methods.ts";
import { isPipe, ReadAhead, WriteBehind } from "./pipes.ts";
import { type PlanOptions, planSteps } from "./plan.ts";
import { processReads } from "./process_reads.ts";
import { openReadSource, type ReadSource } from "./read_sources.ts";
import type { ReadReport } from "./report.ts";
import type { ReadJobOptions } from "./trim_and_filter.ts";

type JobOptions = PlanOptions & ReadJobOptions;

export interface JobResult {
  outFiles: string[];
  /** For each input. */
  reports: ReadReport[];
  shortened: number[];
}

/** No file appears until every input has been read to its end. */
export async function runJob(
  action: Action,
  inputs: ReadSource | readonly ReadSource[],
  options: JobOptions,
): Promise<JobResult> {
  const steps = planSteps(action, options, Boolean(options.pairedFiles || options.interleaved));
  const sources = await Array.fromAsync(Array.isArray(inputs) ? inputs : [inputs], openReadSource);
  const routes = await routesFor(action, sources, options);
  const { signal, onWarning, http } = options;
  const threads = options.useParallel === false ? 1 : options.threads;
  const task = { signal, onWarning, http, threads };
  const reports: ReadReport[] = [], shortened: number[] = [], written: Output[] = [];
  await using allOutputs = new AsyncDisposableStack();

  for (const route of routes) {
    await using queues = new AsyncDisposableStack();
    const lanes = await openLanes(route, steps, options, task, queues);
    const targets = [...route.outputs, ...route.singletons], outputs: Output[] = [];
    for (const target of targets) {
      outputs.push(allOutputs.use(await openBeside(target, targets.length - 1, task)));
    }
    await processReads({
      lanes,
      interleaved: options.interleaved ?? false,
      outputs: outputs.slice(0, route.outputs.length),
      singletons: outputs.slice(route.outputs.length),
      onWarning,
    });
    // Together, since the reader of two pipes may want the end of either first.
    await Promise.all(outputs.map((output) => output.seal?.()));
    written.push(...outputs);
    const names = route.outputs.map(nameOfTarget);
    for (const [i, lane] of lanes.entries()) {
      reports.push(lane.report(names.length === lanes.length ? [names[i]] : [...names]));
      shortened.push(lane.shortened);
    }
  }
  for (const output of written) await output.finish();
  const targets = [
    ...routes.flatMap(({ outputs }) => outputs),
    ...routes.flatMap(({ singletons }) => singletons),
  ];
  return { outFiles: targets.map(nameOfTarget), reports, shortened };
}

function openBeside(target: Target, others: number, task: InputOptions): Output | Promise<Output> {
  const isOneOfPipes = others > 0 && isPipe(target);
  const opening = openTarget(target, task);
  return isOneOfPipes ? new WriteBehind(opening) : opening;
}

async function openLanes(
  { sources }: Route,
  steps: PlannedStep[],
  options: JobOptions,
  task: InputOptions,
  queues: AsyncDisposableStack,
): Promise<Lane[]> {
  const { interleaved, pairedFiles, onProgress, onWarning } = options;
  let newTally: LaneOptions["newTally"];
  if (options.summarize) {
    const { Tally } = await import("../bio_read/tally.ts");
    newTally = (queue) => new Tally(queue);
  }
  const lanes: Lane[] = [], pipes: ReadAhead[] = [];
  for (const [i, { input, name }] of sources.entries()) {
    const reading = { ...task, onProgress: i === 0 ? onProgress : undefined };
    const pipe = pairedFiles && isPipe(input)
      ? new ReadAhead(input, name, reading, pipes)
      : undefined;
    const text = pipe ? chunkSource(pipe) : await queueSource(input, name, reading);
    const queue = queues.use(new ReadQueue(text, name, scaleOf(options.encoding), task));
    const mates = interleaved ? "both" : pairedFiles ? (i === 0 ? 1 : 2) : undefined;
    lanes.push(new Lane(queue, steps, { mates, newTally, onWarning }));
  }
  return lanes;
}

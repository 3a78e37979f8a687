import type { TaskOptions } from "../core/options.ts";
import { KEPT, SINGLETON } from "../kernels/reads.ts";
import type { Lane } from "./lane.ts";
import { Mates } from "./mates.ts";

/** The bytes may be reused once `write` has settled. */
export interface Sink {
  write(bytes: Uint8Array): Promise<void>;
}

export interface Pass extends Pick<TaskOptions, "onWarning"> {
  /** One input, or two mate files. */
  lanes: Lane[];
  /** Whether the one input holds both mates. */
  interleaved: boolean;
  /** One for each lane, or one for both mate files, or one for each mate of an interleaved input. */
  outputs: Sink[];
  /** None, or one for each lane. */
  singletons?: Sink[];
}

/** Runs the lanes to their end, a batch of reads at a time. */
export async function processReads(pass: Pass): Promise<void> {
  const { lanes, interleaved, outputs, singletons = [], onWarning } = pass;
  const step = interleaved ? 2 : 1, queues = lanes.map(({ queue }) => queue);
  const mates = interleaved || lanes.length > 1
    ? new Mates(queues[0], queues.at(-1)!, onWarning)
    : undefined;
  const textFor = (output: number, count: number) => {
    if (outputs.length === lanes.length) return queues[output].text(count, KEPT);
    if (interleaved) return queues[0].text(count, KEPT, output === 0 ? 1 : 2);
    return mates!.interleave(count);
  };

  while (true) {
    for (const queue of queues) await queue.fill(step);
    const available = Math.min(...queues.map((queue) => queue.count));
    const count = available - available % step;
    if (count === 0) break;
    for (const lane of lanes) lane.runSteps(count);
    mates?.compareNames(count);
    mates?.markSingletons(count);
    for (const lane of lanes) lane.countOutcome(count);
    for (const [i, output] of outputs.entries()) await output.write(textFor(i, count));
    for (const [i, output] of singletons.entries()) {
      await output.write(queues[i].text(count, SINGLETON));
    }
    for (const queue of queues) queue.drop(count);
  }
  mates?.checkEnded();
  for (const lane of lanes) lane.warnOfHarshDefaults();
}

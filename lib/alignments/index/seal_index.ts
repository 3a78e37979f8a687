import { ArgumentError } from "../../core/errors.ts";
import type { TaskOptions } from "../../core/options.ts";
import { openRawOutput, type Output } from "../../io/output.ts";
import type { ScannedBam } from "./scan_bam.ts";

export function isCsiName(path: string): boolean {
  return /\.csi$/i.test(path);
}

/** Writes a BAI or CSI. It is left to the caller to put it in its place, with `finish`. */
export async function sealIndex(
  path: string,
  { index, isCsi }: ScannedBam,
  task: TaskOptions,
): Promise<Output> {
  if (isCsi && /\.bai$/i.test(path)) {
    throw new ArgumentError(`The index is a CSI, so it cannot be named ${path}`);
  }
  await using held = new AsyncDisposableStack();
  const output = held.use(
    isCsi ? await (await import("../writer.ts")).openBgzf(path, task) : openRawOutput(path, task),
  );
  await output.write(index);
  await output.seal?.();
  held.move();
  return output;
}

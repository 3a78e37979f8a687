// How "trim" and "filter" tell what they did.
import { isDescriptor } from "../core/output_paths.ts";
import type { ReadReport, StepReport } from "../trim_filter/report.ts";
import { alignedLines } from "./read_table.ts";

/** `counts` says in a few words what became of the reads. */
export function reportLines(
  report: ReadReport,
  counts: string,
  singletonsPath: string | undefined,
): string[] {
  const { input, outFiles, readsIn, basesIn, steps, singletons } = report;
  const files = outFiles.filter((path) => !isDescriptor(path)).join(" and ");
  const heading = `${input}: ${counts}${files && `; written to ${files}`}` +
    (singletonsPath === undefined ? "" : `, singletons to ${singletonsPath}`);
  const share = (part: number, whole: number) => `${(100 * part / (whole || 1)).toFixed(1)}%`;
  const row = (label: string, reads: number, bases: number) => [
    label,
    `${reads}`,
    share(reads, readsIn),
    `${bases}`,
    share(bases, basesIn),
  ];
  const hasFilter = steps.some(({ action }) => action === "filter");
  const table = alignedLines([
    ["", "Reads", "", "Bases", ""],
    row("In", readsIn, basesIn),
    ...steps.map((step) => row(labelOf(step), step.reads, step.bases)),
    ...singletons && (hasFilter || singletons.reads > 0)
      ? [row("Dropped with their mates", singletons.reads, singletons.bases)]
      : [],
    row("Out", report.readsOut, report.basesOut),
  ]);
  return [heading, ...table.map((line) => `  ${line}`)];
}

function labelOf({ action, method, threshold, windowSize, adapters, mate }: StepReport): string {
  const sequences = adapters?.map((one) => one.length > 20 ? `${one.slice(0, 17)}...` : one);
  return [
    `${action === "trim" ? "Trimmed" : "Dropped"} by ${method} ${sequences ?? threshold}`,
    ...windowSize ? [`window ${windowSize}`] : [],
    ...mate ? [`mate ${mate}`] : [],
  ].join(", ");
}

import type { ReadBacking } from "../bio_read/read_backing.ts";
import type { Alignment } from "./alignment.ts";
import { locatorOf } from "./locator_of.ts";

/** The reads on one reference, unmapped ones included. */
export interface ReferenceSummary {
  /** The reference's name. */
  name: string;
  /** The number of reads. */
  reads: number;
  /** Their least start and greatest stop, if there are any. */
  range?: [start: number, stop: number];
}

/** What a BioMap holds. `String(summary)` is its text form. */
export interface MapSummary {
  /** The object's name. */
  name: string;
  /** Where the reads are. */
  container: "indexed" | "in memory";
  /** The number of reads. */
  totalReads: number;
  /** The length of the sequence dictionary. */
  numberOfReferences: number;
  /** One for each name of the dictionary. */
  references: ReferenceSummary[];
}

export async function summaryOf(
  name: string,
  backing: ReadBacking<Alignment>,
  dictionary: readonly string[],
): Promise<MapSummary> {
  const stats = await locatorOf(backing).stats();
  const references = dictionary.map((name): ReferenceSummary => {
    const found = stats.get(name);
    return found
      ? { name, reads: found.count, range: [found.leastStart, found.greatestStop] }
      : { name, reads: 0 };
  });
  const summary: MapSummary = {
    name,
    container: backing.isIndexed ? "indexed" : "in memory",
    totalReads: backing.count,
    numberOfReferences: references.length,
    references,
  };
  return Object.defineProperty(summary, "toString", { value: () => summaryText(summary) });
}

function summaryText({ name, container, totalReads, references }: MapSummary): string {
  const width = references.reduce((most, { name }) => Math.max(most, name.length), 9);
  const row = (name: string, reads: string | number, range = "") =>
    `${name.padEnd(width)}  ${String(reads).padStart(10)}  ${range}`.trimEnd();
  return [
    `BioMap${name && ` ${JSON.stringify(name)}`}, ${container}`,
    `Reads: ${totalReads}`,
    `References: ${references.length}`,
    row("Reference", "Reads", "Range"),
    ...references.map(({ name, reads, range }) => row(name, reads, range?.join("-"))),
  ].join("\n");
}

import { ACCESSION, type EntrySink } from "../../interpreter.ts";

/** A longer range, as a sequencing project's master entry may have, is a key only as a whole. */
const MAX_RANGE = 10_000;

/** If an accession is a range such as `AE000111-AE000510`, reports each accession in it. */
export function reportRange(entries: EntrySink, text: string): void {
  const [, prefix, from, to] = /^([A-Z_]+)(\d{1,15})-\1(\d{1,15})$/.exec(text) ?? [];
  if (!prefix || from.length !== to.length || +to - +from >= MAX_RANGE) return;
  for (let number = +from; number <= +to; number++) {
    entries.secondaryKey(ACCESSION, prefix + String(number).padStart(from.length, "0"));
  }
}

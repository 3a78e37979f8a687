import { decodeText, encodeText } from "../../core/bytes.ts";
import type { GroupRange } from "../queries/range_index.ts";

/** Counted from 0, with an exclusive end. Its group is its gene's number. */
export interface Exon extends GroupRange {
  strand: string;
}

/** The genes of an annotation, numbered from 0 as they first come up. */
export class Genes {
  readonly ids: string[] = [];
  /** By reference. */
  readonly exons = new Map<string, Exon[]>();
  readonly #numbers = new Map<string, number>();

  numberOf(id: string): number {
    let number = this.#numbers.get(id);
    if (number === undefined) {
      number = this.ids.length;
      this.ids.push(copyOf(id));
      this.#numbers.set(this.ids[number], number);
    }
    return number;
  }

  add(reference: string, exon: Exon): void {
    if (!this.exons.has(reference)) this.exons.set(copyOf(reference), []);
    if (exon.start < exon.end) this.exons.get(reference)!.push(exon);
  }
}

/** Text that was cut from a longer one keeps all of that alive, and an annotation may be gigabytes. */
export function copyOf(text: string): string {
  return decodeText(encodeText(text));
}

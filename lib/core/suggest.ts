import { quote } from "./errors.ts";

/** A longer word is not something that a person typed. */
const LONGEST_WORD = 200;

/**
 * Ends a message about an unknown word: `. Did you mean "view"?`, or "" when nothing is close.
 * From best to worst, a name is close if it differs in case, `chr` or punctuation alone; by a slip
 * or two of the fingers; or by going on where the word stops; or by a slip in `chr` itself. The first
 * of equals wins.
 */
export function suggestion(word: string, among: Iterable<string>): string {
  if (word.length > LONGEST_WORD) return "";
  const lower = word.toLowerCase(), typed = essence(word);
  // One slip would turn any very short word into any other, and one number into the next.
  const slips = typed.length < 3 ? 0 : typed.length < 6 ? 1 : 2;
  const rows = [0, 1, 2].map(() => new Uint16Array(typed.length + 1));
  const chromosome = afterMistypedChr(lower);
  let best: string | undefined, bestCost = slips + 3;
  for (const name of among) {
    if (name === word) continue;
    if (name.toLowerCase() === lower) return `. Did you mean ${quote(name)}?`;
    if (bestCost === 0) continue;
    const other = essence(name), most = Math.min(slips, bestCost - 1);
    let cost = editDistance(typed, other, most, rows);
    if (cost > most) cost = slips > 0 && other.startsWith(typed) ? slips + 1 : Infinity;
    if (other === chromosome) cost = Math.min(cost, slips + 2);
    if (cost < bestCost) [best, bestCost] = [name, cost];
  }
  return best === undefined ? "" : `. Did you mean ${quote(best)}?`;
}

/** What is left of a name without the ways in which conventions differ. */
function essence(name: string): string {
  const bare = name.toLowerCase().replace(/^chr(?=.)|(?<=\D)[-_]|[-_](?=\D)/g, "");
  return bare === "mt" ? "m" : bare;
}

/** The essence of a word such as `crh1`, `chrrX` or `chromosome 2`. */
function afterMistypedChr(word: string): string | undefined {
  const [, prefix, rest] = /^([a-z]{2,10}?)[-_ ]?(\d+|[xy]|mt?)$/.exec(word) ?? [];
  if (!prefix) return undefined;
  const rows = [0, 1, 2].map(() => new Uint16Array(prefix.length + 1));
  const isClose = prefix.startsWith("chrom") || editDistance(prefix, "chr", 1, rows) <= 1;
  return isClose ? essence(rest) : undefined;
}

/** Counts insertions, deletions, changes and swaps of neighbours, but gives up beyond `most`. */
function editDistance(a: string, b: string, most: number, rows: Uint16Array[]): number {
  if (Math.abs(a.length - b.length) > most) return Infinity;
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  let older = rows[0], above = rows[1], row = rows[2];
  for (let i = start; i <= a.length; i++) above[i] = i - start;
  for (let j = start + 1; j <= b.length; j++) {
    let least = row[start] = j - start;
    for (let i = start + 1; i <= a.length; i++) {
      const change = above[i - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      let cost = Math.min(change, above[i] + 1, row[i - 1] + 1);
      if (i > start + 1 && j > start + 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        cost = Math.min(cost, older[i - 2] + 1);
      }
      least = Math.min(least, row[i] = cost);
    }
    if (least > most) return Infinity;
    [older, above, row] = [above, row, older];
  }
  return above[a.length];
}

import { KeyPattern } from "./key_filter.ts";

/** Keys, each with the position of a pattern that it matches. */
export interface Matches {
  keys: string[];
  patterns: number[];
}

/** So few patterns are simply all tried on each key. */
const FEW = 4;
const LONGEST_CLUE = 16;
/** Characters that share a branch of the tree cost only a needless try. */
const BRANCHES = 128;

/**
 * Many patterns, matched at once. Each has a clue, a piece of its literal text, and is tried only on
 * keys that hold its clue. A tree of all clues finds those in one walk along a key.
 */
export class PatternSet {
  /** Every match begins with exactly one of these. */
  readonly prefixes: string[] = [];
  readonly #patterns: KeyPattern[];
  /** The child of node `n` by a character `c` is at `n * BRANCHES + c`. The root is node 0. */
  readonly #children = new Map<number, number>();
  /** For each node, the patterns whose clue ends there. Those at the root have none. */
  readonly #ending: (number[] | undefined)[] = [[]];
  /** For each pattern, the last key that it was tried on, by number. */
  readonly #lastTried: Float64Array;
  #keysSeen = 0;

  constructor(patterns: readonly string[]) {
    this.#patterns = patterns.map((pattern) => new KeyPattern(pattern));
    this.#lastTried = new Float64Array(patterns.length);
    for (const prefix of this.#patterns.map(({ literals }) => literals[0]).sort()) {
      const last = this.prefixes.at(-1);
      if (last === undefined || !prefix.startsWith(last)) this.prefixes.push(prefix);
    }
    const clues = patterns.length <= FEW ? patterns.map(() => "") : chooseClues(this.#patterns);
    clues.forEach((clue, pattern) => this.#addClue(clue, pattern));
  }

  /** `asMatched` gives the form of a key that the patterns are written for. */
  match(keys: readonly string[], asMatched?: (key: string) => string): Matches {
    const found: Matches = { keys: [], patterns: [] }, children = this.#children;
    for (const key of keys) {
      const text = asMatched ? asMatched(key) : key;
      this.#keysSeen++;
      this.#tryAll(0, key, text, found);
      for (let start = 0; children.size > 0 && start < text.length; start++) {
        let node: number | undefined = 0;
        for (let at = start; at < text.length; at++) {
          node = children.get(node * BRANCHES + text.charCodeAt(at) % BRANCHES);
          if (node === undefined) break;
          this.#tryAll(node, key, text, found);
        }
      }
    }
    return found;
  }

  #tryAll(node: number, key: string, text: string, found: Matches): void {
    const patterns = this.#ending[node];
    if (patterns === undefined) return;
    for (const pattern of patterns) {
      if (this.#lastTried[pattern] === this.#keysSeen) continue;
      this.#lastTried[pattern] = this.#keysSeen;
      if (!this.#patterns[pattern].matches(text)) continue;
      found.keys.push(key);
      found.patterns.push(pattern);
    }
  }

  #addClue(clue: string, pattern: number): void {
    let node = 0;
    for (let at = 0; at < clue.length; at++) {
      const branch = node * BRANCHES + clue.charCodeAt(at) % BRANCHES;
      if (!this.#children.has(branch)) {
        this.#children.set(branch, this.#ending.length);
        this.#ending.push(undefined);
      }
      node = this.#children.get(branch)!;
    }
    this.#ending[node] ??= [];
    this.#ending[node]!.push(pattern);
  }
}

/** For each pattern, the piece that the fewest others have, and of those the longest. */
function chooseClues(patterns: KeyPattern[]): string[] {
  const candidates = patterns.map(({ literals }) =>
    literals.filter((text) => text !== "")
      .flatMap((text) => [text.slice(0, LONGEST_CLUE), text.slice(-LONGEST_CLUE)])
  );
  const uses = new Map<string, number>();
  for (const clue of candidates.flat()) uses.set(clue, (uses.get(clue) ?? 0) + 1);
  return candidates.map((clues) =>
    clues.sort((a, b) => uses.get(a)! - uses.get(b)! || b.length - a.length)[0] ?? ""
  );
}

import { type Rule, TASK_RULES } from "../core/options.ts";

/** Narrows a listing of keys. */
export interface KeyListOptions {
  /** A secondary namespace, such as `ACC`, to list instead of the ids. */
  namespace?: string;
  /** Only keys that begin with this. */
  prefix?: string;
  /** Only keys that match this whole: `*` is any run of characters, `?` one, and `\` escapes. */
  pattern?: string;
  /** Stops the listing. */
  signal?: AbortSignal;
}

export const KEY_LIST_RULES: Record<keyof KeyListOptions, Rule> = {
  namespace: "string",
  prefix: "string",
  pattern: "string",
  signal: TASK_RULES.signal,
};

/** Whether text has a character that a pattern gives a meaning to. */
export function hasWildcard(text: string): boolean {
  return text.includes("*") || text.includes("?");
}

const ANY_ONE = Symbol("?");
/** What stands between two stars: literal characters, and `?`. */
type Piece = (string | typeof ANY_ONE)[];

/** A pattern in which `*` is any run of characters, `?` is one, and `\` escapes. */
export class KeyPattern {
  /** The texts between the wildcards. Every key that matches begins with the first. */
  readonly literals: string[] = [""];
  readonly #pieces: Piece[] = [[]];
  #searches?: RegExp[];

  constructor(pattern: string) {
    for (const token of pattern.match(/\\[*?\\]|./gsu) ?? []) {
      if (token === "*" || token === "?") {
        if (token === "*") this.#pieces.push([]);
        else this.#pieces.at(-1)!.push(ANY_ONE);
        this.literals.push("");
      } else {
        const character = token.replace(/^\\(?=.)/, "");
        this.#pieces.at(-1)!.push(character);
        this.literals[this.literals.length - 1] += character;
      }
    }
  }

  /** Finds each piece as early as it can be, where one regular expression could take exponential time. */
  matches(key: string): boolean {
    this.#searches ??= this.#compile();
    let at = 0;
    for (const search of this.#searches) {
      search.lastIndex = at;
      if (!search.test(key)) return false;
      at = search.lastIndex;
    }
    return true;
  }

  #compile(): RegExp[] {
    const last = this.#pieces.length - 1;
    return this.#pieces.flatMap((piece, i) => {
      if (piece.length === 0 && last > 0) return [];
      const source = piece
        .map((token) => token === ANY_ONE ? "." : token.replace(/[\\^$.*+?()[\]{}|/]/, "\\$&"))
        .join("");
      return new RegExp(i === last ? `${source}$` : source, i === 0 ? "ysu" : "gsu");
    });
  }
}

export interface KeyFilter {
  /** Every key that passes begins with this. */
  prefix: string;
  apply(keys: string[]): string[];
}

export function keyFilter({ prefix = "", pattern }: KeyListOptions): KeyFilter {
  if (pattern === undefined) {
    return {
      prefix,
      apply: (keys) => prefix ? keys.filter((key) => key.startsWith(prefix)) : keys,
    };
  }
  const parsed = new KeyPattern(pattern), [literal] = parsed.literals;
  return {
    prefix: literal.length > prefix.length ? literal : prefix,
    apply: (keys) => keys.filter((key) => key.startsWith(prefix) && parsed.matches(key)),
  };
}

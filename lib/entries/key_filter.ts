import type { Rule } from "../core/options.ts";

/** Narrows a listing of keys. */
export interface KeyListOptions {
  /** A secondary namespace, such as `ACC`, to list instead of the ids. */
  namespace?: string;
  /** Only keys that begin with this. */
  prefix?: string;
  /** Only keys that match this whole: `*` is any run of characters, `?` one, and `\` escapes. */
  pattern?: string;
}

export const KEY_LIST_RULES: Record<keyof KeyListOptions, Rule> = {
  namespace: "string",
  prefix: "string",
  pattern: "string",
};

const ANY_RUN = Symbol("*"), ANY_ONE = Symbol("?");
type Token = string | typeof ANY_RUN | typeof ANY_ONE;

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
  const tokens = (pattern.match(/\\[*?\\]|./gsu) ?? []).map((text): Token =>
    text === "*" ? ANY_RUN : text === "?" ? ANY_ONE : text.replace(/^\\(?=.)/, "")
  );
  const wild = tokens.findIndex((token) => typeof token !== "string");
  const literal = tokens.slice(0, wild < 0 ? undefined : wild).join("");
  return {
    prefix: literal.length > prefix.length ? literal : prefix,
    apply: (keys) => keys.filter((key) => key.startsWith(prefix) && matches(tokens, [...key])),
  };
}

/** Goes back only to the last `*`, where a regular expression could take exponential time. */
function matches(tokens: Token[], characters: string[]): boolean {
  let t = 0, star = -1, resume = 0;
  for (let c = 0; c < characters.length;) {
    if (tokens[t] === ANY_RUN) [star, resume] = [t++, c];
    else if (tokens[t] === ANY_ONE || tokens[t] === characters[c]) [t, c] = [t + 1, c + 1];
    else if (star >= 0) [t, c] = [star + 1, ++resume];
    else return false;
  }
  while (tokens[t] === ANY_RUN) t++;
  return t === tokens.length;
}

// EMBOSS's way of writing options: one dash, any case, any unambiguous beginning of a name.
import { ArgumentError } from "../core/errors.ts";
import type { Option } from "./command.ts";

const COMMON: Record<string, Option> = { help: { help: "" }, quiet: { help: "" } };
/** Every EMBOSS program takes these flags, which change nothing in an index. */
const GENERAL = ["debug", "verbose", "options", "warning", "error", "fatal", "die"];
const YES = /^(y|yes|t|true|1)$/i, NO = /^(n|no|f|false|0)$/i;

/**
 * Rewrites qualifiers as `--name=value` and `--name`. A flag that is switched off, by `-noNAME` or
 * a following `N`, becomes `--noNAME` if that is an option, and is dropped otherwise.
 */
export function respellQualifiers(args: string[], own: Record<string, Option>): string[] {
  const general = Object.fromEntries(GENERAL.map((name) => [name, { help: "" }]));
  const options: Record<string, Option> = { ...general, ...own, ...COMMON }, respelt: string[] = [];
  const isNegation = (name: string) => name.startsWith("no") && name.slice(2) in options;
  const names = Object.keys(options).filter((name) => !isNegation(name));
  const complete = (word: string) => {
    const fitting = names.includes(word) ? [word] : names.filter((name) => name.startsWith(word));
    if (fitting.length <= 1) return fitting.at(0);
    throw new ArgumentError(`-${word} could be ${fitting.map((name) => `-${name}`).join(" or ")}`);
  };
  for (let at = 0; at < args.length; at++) {
    const [, typed = "", inline] = /^(?:--?|(?=[a-z]+=))([a-z]+)(?:=(.*))?$/is.exec(args[at]) ?? [];
    const word = typed.toLowerCase(), plain = word && complete(word);
    const name = plain || (/^no./.test(word) && complete(word.slice(2)));
    if (!name || (!plain && options[name].value)) respelt.push(args[at]);
    else if (options[name].value) {
      const value = inline ?? args[++at];
      respelt.push(value === undefined ? `--${name}` : `--${name}=${value}`);
    } else {
      const answers = (text = "") => YES.test(text) || NO.test(text);
      const answer = inline ?? (plain && answers(args[at + 1]) ? args[++at] : plain ? "y" : "n");
      if (!answers(answer)) throw new ArgumentError(`-${name} takes Y or N, not ${answer}`);
      if (GENERAL.includes(name)) continue;
      if (YES.test(answer)) respelt.push(`--${name}`);
      else if (`no${name}` in options) respelt.push(`--no${name}`);
    }
  }
  return respelt;
}

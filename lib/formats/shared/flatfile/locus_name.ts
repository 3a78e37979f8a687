// The name and length on a LOCUS line. Programs other than NCBI's often misplace the space between them.
import { quote } from "../../../core/errors.ts";

const SIZE = /(\d[\d,]{0,20})[ \t]{0,20}(bp|aa|rc)(?=\s|$)/gi;
const NO_NAME = "unnamed";

export interface Locus {
  /** One word. */
  name: string;
  length?: number;
  /** `bp`, `aa` or `rc`. */
  unit?: string;
  /** What follows the unit. */
  rest: string;
  /** A warning's text, if the name is not the line's first word. */
  fault?: string;
}

/**
 * `line` is what follows the keyword. `residues` counts the entry's residues, and is called only
 * if no space shows where the length begins.
 */
export function parseLocus(line: string, residues: () => number): Locus {
  const size = Array.from(line.matchAll(SIZE)).at(-1);
  if (!size) {
    const [name] = line.split(/\s/, 1);
    return { name: name.replace(/;$/, ""), rest: line.slice(name.length) };
  }
  const unit = size[2].toLowerCase(), rest = line.slice(size.index + size[0].length);
  let name = line.slice(0, size.index), fault: string | undefined;
  let length: number | undefined = Number(size[1].replaceAll(",", ""));
  if (!/\s$/.test(name)) {
    const joined = name + size[1], count = residues();
    if (count > 0 && joined.endsWith(String(count))) {
      name = joined.slice(0, -String(count).length);
      length = count;
    } else if (name !== "") {
      name = joined;
      length = undefined;
    }
    fault = length === undefined ? "has no length of its own" : "runs the name into the length";
  }
  const words = name.trim().split(/\s+/);
  if (words.length > 1) fault ??= "has spaces in the name";
  name = words.join("_").replace(/;$/, "");
  if (name === "") {
    name = NO_NAME;
    fault = "has no name";
  }
  if (!Number.isSafeInteger(length)) length = undefined;
  fault &&= `the LOCUS line ${fault}; the name is read as ${quote(name)}`;
  return { name, length, unit, rest, fault };
}

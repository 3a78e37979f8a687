// Reads adapters as cutadapt spells them, and lays them out for kernels/assembly/reads/adapters.ts.
import { concatBytes } from "../core/bytes.ts";
import { ArgumentError, quote } from "../core/errors.ts";
import { suggestion } from "../core/suggest.ts";
import type { AdapterOptions } from "./criterion.ts";

/** The beginning that all adapters of a kind of library share. */
const NAMED = new Map([
  ["illumina", "AGATCGGAAGAGC"],
  ["nextera", "CTGTCTCTTATA"],
  ["smallrna", "TGGAATTCTCGG"],
]);

const MOST_LETTERS = 1000;
/** The kernel counts errors in signed bytes. */
const MOST_ERRORS = 127;
const HEAD_SIZE = 16, VECTOR = 16, GROUP = 8;

/** The kernel gives each base of a read one of these bits. */
const A = 1, C = 2, G = 4, T = 8, OTHER = 16, U = 32;
const MATCHES: Record<string, number> = {
  A,
  C,
  G,
  T,
  R: A | G,
  Y: C | T,
  S: C | G,
  W: A | T,
  K: G | T,
  M: A | C,
  B: C | G | T,
  D: A | G | T,
  H: A | C | T,
  V: A | C | G,
  N: A | C | G | T | OTHER,
};

/** Adapters as the kernel takes them. */
export interface AdapterTable {
  sequences: string[];
  bytes: Uint8Array;
}

export function adapterTable(options: AdapterOptions): AdapterTable {
  const { adapters = [], errorRate = 0.1, minOverlap = 3 } = options;
  const sequences = [adapters].flat().map(sequenceOf);
  if (sequences.length === 0) throw new ArgumentError("An Adapters step needs adapters (-a)");
  const bytes = concatBytes(sequences.map((one) => layOut(one, errorRate, minOverlap)));
  return { sequences, bytes };
}

function unusable(adapter: string, cause: string): ArgumentError {
  return new ArgumentError(`Cannot use the adapter ${quote(adapter)}: ${cause}`);
}

/** Takes `NAME=` before a sequence, `A{9}` for nine of a letter, U for T, and I (inosine) for N. */
function sequenceOf(given: string): string {
  const named = NAMED.get(given.toLowerCase());
  if (named) return named;
  if (/[$^;]|\.\.\.|^file\$?:/.test(given)) {
    const cause = "anchors, linked adapters, search parameters and files are not supported";
    throw unusable(given, `${cause}; give the sequence of a 3' adapter`);
  }
  const sequence = given.replace(/^[^=]*=/, "").trim().toUpperCase()
    .replace(/([A-Z])\{(\d{1,4})\}/g, (_, letter, times) => letter.repeat(Number(times)))
    .replaceAll("U", "T")
    .replaceAll("I", "N");
  const wrong = [...sequence].find((letter) => !Object.hasOwn(MATCHES, letter));
  if (wrong !== undefined) {
    const names = [...NAMED.keys()];
    const hint = suggestion(given, names) || `, and the known names are ${names.join(", ")}`;
    throw unusable(given, `${quote(wrong)} is no IUPAC code${hint}`);
  }
  if (!/[^N]/.test(sequence)) throw unusable(given, "it needs a letter other than N");
  if (sequence.length <= MOST_LETTERS) return sequence;
  throw unusable(given, `it has more than ${MOST_LETTERS} letters`);
}

/** An N matches anything, so it earns no share of an error. */
function definiteLetters(sequence: string): number {
  return sequence.replaceAll("N", "").length;
}

function layOut(sequence: string, errorRate: number, minOverlap: number): Uint8Array {
  const { length } = sequence, definite = definiteLetters(sequence);
  const rate = errorRate < 1 ? errorRate : errorRate / definite;
  if (rate >= 1) throw unusable(sequence, `with ${errorRate} errors it would match anything`);
  if (Math.floor(rate * definite) > MOST_ERRORS) {
    throw unusable(sequence, `more than ${MOST_ERRORS} errors cannot be allowed`);
  }
  const limitsAt = HEAD_SIZE + VECTOR * GROUP * Math.ceil(length / GROUP);
  const size = limitsAt + VECTOR * (2 + Math.ceil(length / VECTOR));
  // All bits make a code that matches everything, and a limit of -1, which no overlap meets.
  const bytes = new Uint8Array(size).fill(0xff);
  new Int32Array(bytes.buffer).set([length, Math.floor(rate * length), size]);

  // As in cutadapt, a read's U matches T only in an adapter that has some ambiguous letter.
  const takesU = /[^ACGT]/.test(sequence);
  for (let i = 0; i < length; i++) {
    const code = MATCHES[sequence[i]], at = HEAD_SIZE + VECTOR * i;
    bytes.fill(takesU && code & T ? code | U : code, at, at + VECTOR);
  }
  for (let overlap = Math.min(minOverlap, length); overlap <= length + VECTOR; overlap++) {
    const errors = Math.floor(rate * definiteLetters(sequence.slice(0, overlap)));
    bytes[limitsAt + length + VECTOR - overlap] = errors;
  }
  return bytes;
}

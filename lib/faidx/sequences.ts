import { decodeText, LF } from "../core/bytes.ts";
import { NotFoundError } from "../core/errors.ts";
import { LocalFile } from "../core/files.ts";
import { listOf } from "../core/options.ts";
import { MAX_TEXT_LENGTH } from "../formats/parse_entry.ts";
import { letterTable } from "../kernels/residues.ts";
import { badRegion, rangeFault, type Region } from "../region.ts";
import { offsetOf } from "./fai.ts";
import type { IndexedFasta } from "./indexed_fasta.ts";
import { labelOf, locate } from "./locate.ts";
import { COMPLEMENTS, PIECE, PieceKernel, READ } from "./piece_kernel.ts";
import { NO_WRAPPING, readSlices, type Slice, type SliceStyle, takeTurn } from "./slicer.ts";

/** The residues of one region. */
export interface FaSequence {
  /** The name of the record that it is from. */
  name: string;
  /** In upper case. */
  sequence: string;
}

/** One region or several, as objects or as text such as `chr1:1,000-2,000`. */
export type Regions = string | Region | Iterable<string | Region>;

export type StyleName = "dna" | "rna" | "stranded";

interface SequenceStyle extends SliceStyle {
  /** Whether a region on the `-` strand is reverse-complemented. */
  stranded: boolean;
}

const DNA: SequenceStyle = {
  stranded: false,
  width: NO_WRAPPING,
  toUpper: true,
  forward: letterTable("", ""),
  reverse: letterTable(...COMPLEMENTS),
};
const STYLES: Record<StyleName, SequenceStyle> = {
  dna: DNA,
  rna: { ...DNA, forward: letterTable("T", "U") },
  stranded: { ...DNA, stranded: true },
};

/** Up to this many regions are sooner read one by one than sorted into a batch. */
const FEW = 32;

const ascii = new TextDecoder();
let direct: PieceKernel | undefined;

/**
 * The residues of each region or, by default, of every record. A few short ones in a plain local
 * file come at once, since a script that awaits one at a time would spend most of it on promises.
 */
export function sequencesOf(
  fasta: IndexedFasta,
  regions: Regions | undefined,
  styleName: StyleName,
): FaSequence[] | Promise<FaSequence[]> {
  const slices: Required<Slice>[] = [], style = STYLES[styleName];
  try {
    const wanted = regions === undefined ? fasta.records.keys().map((name) => ({ name })) : regions;
    for (const given of listOf<string | Region>(wanted)) slices.push(toSlice(fasta, given, style));
  } catch (error) {
    if (error instanceof NotFoundError) return confirmMiss(fasta, error);
    throw error;
  }
  return readDirectly(fasta, slices, style) ?? readInBatches(fasta, slices, style);
}

function toSlice(
  fasta: IndexedFasta,
  given: string | Region,
  { stranded }: SequenceStyle,
): Required<Slice> {
  const { record, start, end, reversed } = locate(fasta.records, given);
  const cause = rangeFault(start, end, record.length) ??
    (end - start >= MAX_TEXT_LENGTH ? "it is too long for a string; use writeFasta" : undefined);
  if (cause) throw badRegion(labelOf(given), cause);
  return { prefix: "", record, start: start - 1, end, reversed: stranded && reversed };
}

async function confirmMiss(fasta: IndexedFasta, miss: NotFoundError): Promise<never> {
  using _held = fasta.retain();
  await fasta.checkNames();
  throw miss;
}

/** Gives `undefined` unless every slice can be read so. */
function readDirectly(
  fasta: IndexedFasta,
  slices: Required<Slice>[],
  style: SequenceStyle,
): FaSequence[] | undefined {
  const file = fasta.data, sequences: FaSequence[] = [];
  if (!(file instanceof LocalFile) || slices.length > FEW) return undefined;
  direct ??= new PieceKernel(0);
  direct.useLetters(style);
  for (const { record, start, end, reversed } of slices) {
    if (end === start || !fasta.confirmsBounds(record, file)) return undefined;
    const from = offsetOf(record, start), length = offsetOf(record, end - 1) + 1 - from;
    if (length > PIECE) return undefined;
    file.readSync(direct.memory.subarray(READ, READ + length), from);
    const at = direct.convert(fasta, record, READ, start, end - start, reversed);
    const sequence = ascii.decode(direct.memory.subarray(at, at + end - start));
    sequences.push({ name: record.name, sequence });
  }
  return sequences;
}

async function readInBatches(
  fasta: IndexedFasta,
  slices: Required<Slice>[],
  style: SequenceStyle,
): Promise<FaSequence[]> {
  using _held = fasta.retain();
  const sequences = slices.map(({ record }) => ({ name: record.name, sequence: "" }));
  // The text has a line for each slice that is not empty.
  const filled = sequences.filter((_, i) => slices[i].end > slices[i].start);
  let next = 0;
  using _turn = await takeTurn();
  for await (const chunk of readSlices(fasta, slices, style)) {
    for (let at = 0; at < chunk.length;) {
      const newline = chunk.indexOf(LF, at), end = newline < 0 ? chunk.length : newline;
      filled[next].sequence += decodeText(chunk, at, end);
      if (newline >= 0) next++;
      at = end + 1;
    }
  }
  return sequences;
}

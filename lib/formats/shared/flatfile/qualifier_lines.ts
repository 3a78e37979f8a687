// What a line end within a qualifier's value stands for. The reader, scanner and writer share this.

/** The qualifiers whose values the INSDC feature table definition writes without quotes. */
export const UNQUOTED: ReadonlySet<string> = new Set(
  ("anticodon citation codon_start compare direction estimated_length mod_base number rpt_type " +
    "rpt_unit_range tag_peptide transl_except transl_table").split(" "),
);

/** Those whose values are residues or positions, and so have no spaces. */
export const UNSPACED: ReadonlySet<string> = new Set(
  "anticodon peptide replace rpt_unit_seq transcription transl_except translation".split(" "),
);

/** What GenBank's 79 columns and EMBL's 80 leave after the indent. */
export const FULL_LINES: readonly number[] = [58, 59];

/** The keys of UniProt's features whose note begins with a change of residues, cut anywhere. */
export const CHANGES: RegExp = /^(VAR_SEQ|VARSPLIC|VARIANT|CONFLICT|MUTAGEN)$/;

/**
 * Whether a line, less its indent, is one word that was cut because it filled the line. `width`
 * counts a qualifier's name too, if `text` is only what follows that.
 */
export function isCutWord(text: string, width: number = text.length): boolean {
  return (width === FULL_LINES[0] || width === FULL_LINES[1]) && !text.includes(" ");
}

import { ArgumentError, FormatError, quote } from "../../core/errors.ts";
import { nameOf } from "../../core/locations.ts";
import type { TaskOptions } from "../../core/options.ts";
import { bed } from "../../formats/bed/format.ts";
import type { BedRow } from "../../formats/bed/reader.ts";
import { gff3 } from "../../formats/gff3/format.ts";
import { gtf } from "../../formats/gtf/format.ts";
import type { Format } from "../../formats/interpreter.ts";
import { refuse } from "../../formats/parse_entry.ts";
import type { FeatureRow } from "../../formats/shared/table/feature_row.ts";
import type { Input } from "../../io/input.ts";
import { readEntries } from "../../streaming/read_entries.ts";
import { FeatureTree, nameIn } from "./feature_tree.ts";
import { copyOf, Genes } from "./genes.ts";

/** Says how to find the genes in an annotation. */
export interface AnnotationOptions {
  /** Default: told by content. */
  format?: "gtf" | "gff3" | "bed";
  /** The type of the rows of GTF or GFF3 that make up genes. Default: `exon`. */
  featureType?: string;
  /**
   * The attribute that names a gene. In GFF3 it is taken from the topmost feature that has it, along
   * the chain of `Parent`s. Default: `gene_id` in GTF, and `ID` in GFF3.
   */
  attribute?: string;
}

/** Takes the rows of one format as text. */
interface Collector {
  add(text: string): void;
  finish(): Genes;
}

type Options = AnnotationOptions & TaskOptions;

const COLLECTORS = new Map<Format, (options: Options, path: string) => Collector>([
  [gff3, collectGff3],
  [gtf, collectGtf],
  [bed, collectBed],
]);

/** The parts of transcripts. They are most of a file's rows, and none is the parent of another. */
const PARTS = /^(exon|CDS|\w*UTR|st(art|op)_codon)$/;
/** BED's reader takes no field after one that does not fit, and introns would then count. */
const SEVERAL_BLOCKS = /^([^\t]*\t){9}\d+\t\d+,[\d,]+\t0,\d/;
const MOST_TYPES_SHOWN = 12;

export async function readGenes(input: Input, options: Options): Promise<Genes> {
  const path = nameOf(input), asked = options.format?.toLowerCase();
  let collector: Collector | undefined;
  const plan = (head: string) => {
    if (head.trim() === "") throw noRows(path);
    const format = COLLECTORS.keys().find((one) => asked ? one.name === asked : one.detect!(head));
    if (!format) {
      const message =
        `Cannot take genes from ${path}: it does not begin as GTF, GFF3 or BED does. ` +
        "To learn which row is at fault, name the format with --annotation-format (format)";
      throw new FormatError(message, { path });
    }
    collector = COLLECTORS.get(format)!(options, path);
    return { format, parse: collector.add };
  };
  for await (const _ of readEntries(input, path, plan, options));
  const genes = collector?.finish();
  if (genes && genes.ids.length > 0) return genes;
  throw noRows(path);
}

function noRows(path: string): FormatError {
  return new FormatError(`Cannot take genes from ${path}: it has no rows`, { path });
}

/** The types of a file's rows, which are told without the cost of parsing their attributes. */
class RowTypes {
  readonly #seen = new Set<string>();

  of(text: string): string {
    const start = text.indexOf("\t", text.indexOf("\t") + 1) + 1;
    const type = text.slice(start, text.indexOf("\t", start)).trim();
    if (this.#seen.size < MOST_TYPES_SHOWN && !this.#seen.has(type)) this.#seen.add(copyOf(type));
    return type;
  }

  check(genes: Genes, wanted: string, path: string): Genes {
    if (genes.ids.length > 0 || this.#seen.size === 0) return genes;
    const message =
      `Cannot take genes from ${path}: no row is of the type ${quote(wanted)}. Choose ` +
      `another with --feature-type (featureType), such as ${
        Array.from(this.#seen, quote).join(", ")
      }`;
    throw new FormatError(message, { path });
  }
}

function collectGtf(options: Options, path: string): Collector {
  const { featureType = "exon", attribute = "gene_id" } = options;
  const genes = new Genes(), types = new RowTypes();
  return {
    add(text) {
      if (types.of(text) !== featureType) return;
      const { seqid, start, end, strand, attributes } = parseGtfUpTo(attribute, text);
      const id = nameIn(attributes, attribute) ?? refuse(`it has no ${attribute}`);
      genes.add(seqid, { start: start - 1, end, strand, group: genes.numberOf(id) });
    },
    finish: () => types.check(genes, featureType, path),
  };
}

/** Attributes are most of the cost of a row, so those after the wanted one are left unparsed. */
function parseGtfUpTo(attribute: string, text: string): FeatureRow {
  const start = text.indexOf(`${attribute} "`), end = text.indexOf('";', start);
  const row = start >= 0 && end >= 0 && !text.includes("\t", end)
    ? gtf.parse!(text.slice(0, end + 1))
    : undefined;
  return row && nameIn(row.attributes, attribute) ? row : gtf.parse!(text);
}

/** The same for GFF3, where a semicolon always ends an attribute. */
function parseGff3UpTo(attributes: string[], text: string): FeatureRow {
  let last = -1;
  for (const name of attributes) {
    for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
      last = Math.max(last, at);
    }
  }
  const end = text.indexOf(";", last);
  return gff3.parse!(end < 0 || text.includes("\t", end) ? text : text.slice(0, end));
}

function collectGff3(options: Options, path: string): Collector {
  const { featureType = "exon", attribute = "ID", onWarning } = options;
  const tree = new FeatureTree(attribute, path), types = new RowTypes();
  const countsParts = PARTS.test(featureType), wanted = [...new Set(["ID", "Parent", attribute])];
  return {
    add(text) {
      const type = types.of(text);
      if (type === featureType) tree.addExon(parseGff3UpTo(wanted, text));
      else if (!countsParts || !PARTS.test(type)) tree.addFeature(parseGff3UpTo(wanted, text));
    },
    finish: () => types.check(tree.finish(onWarning), featureType, path),
  };
}

/** Rows of one name are one gene, and a row without a name is named by its region. */
function collectBed({ featureType, attribute }: Options, path: string): Collector {
  if (featureType !== undefined || attribute !== undefined) {
    throw new ArgumentError(`${path} is BED, which has no feature types or attributes`, { path });
  }
  const genes = new Genes();
  return {
    add(text) {
      const row: BedRow = bed.parse!(text), { chrom, chromStart, chromEnd, strand = "." } = row;
      const { name, blockStarts = [0], blockSizes = [chromEnd - chromStart] } = row;
      if (!row.blockSizes && SEVERAL_BLOCKS.test(text)) {
        refuse("it has blocks, but its score, strand, thick part or colour is not one of BED's");
      }
      const id = name && name !== "." ? name : `${chrom}:${chromStart + 1}-${chromEnd}`;
      const group = genes.numberOf(id);
      blockStarts.forEach((offset, i) => {
        const start = chromStart + offset, end = start + blockSizes[i];
        if (end > chromEnd) refuse(`its block ${i + 1} ends after the feature does`);
        genes.add(chrom, { start, end, strand, group });
      });
    },
    finish: () => genes,
  };
}

import { FormatError, quote, type Warning } from "../../core/errors.ts";
import type { FeatureRow } from "../../formats/shared/table/feature_row.ts";
import { refuse } from "../../formats/parse_entry.ts";
import { copyOf, Genes } from "./genes.ts";

/** A feature of a GFF3 file, or one that is so far known only as a parent. */
interface Feature {
  id?: string;
  /** Its place among the rows, once its own row has come. */
  order?: number;
  parents: readonly Feature[];
  /** Its value of the attribute that names genes. */
  name?: string;
  /** The topmost features with a name, among it and its ancestors. */
  genes?: readonly Feature[];
}

/** Real chains have three or four links. */
const LONGEST_CHAIN = 100;

/** Follows the exons of a GFF3 file up to their genes. A parent's row may come before or after. */
export class FeatureTree {
  readonly #attribute: string;
  readonly #path: string;
  readonly #features = new Map<string, Feature>();
  /** Until `finish`, an exon's group is the number of its feature in `#owners`. */
  readonly #exons = new Genes();
  readonly #owners: Feature[] = [];
  #rows = 0;

  constructor(attribute: string, path: string) {
    this.#attribute = attribute;
    this.#path = path;
  }

  /** For a row that may be an exon's ancestor. Rows that share an ID are one feature. */
  addFeature({ attributes }: FeatureRow): Feature {
    const [id] = attributes.ID ?? [], name = nameIn(attributes, this.#attribute);
    const feature = id ? this.#withId(id) : { parents: [] };
    feature.order ??= this.#rows++;
    feature.name ??= name === id ? feature.id : name && copyOf(name);
    const parents = (attributes.Parent ?? []).filter(Boolean).map((id) => this.#withId(id));
    feature.parents = [...new Set([...feature.parents, ...parents])];
    return feature;
  }

  addExon(row: FeatureRow): void {
    const { seqid, start, end, strand, attributes } = row;
    const parents = attributes.Parent?.filter(Boolean) ?? [];
    const hasName = nameIn(attributes, this.#attribute) !== undefined;
    if (parents.length === 0 && !hasName) {
      refuse(`it has no Parent and no ${this.#attribute}, so its gene is not known`);
    }
    // A parent always has an ID, so an exon's own then need not be kept.
    const owners = parents.length > 0 && (!hasName || this.#attribute === "ID")
      ? parents.map((id) => this.#withId(id))
      : [this.addFeature(row)];
    for (const owner of owners) {
      if (this.#owners.at(-1) !== owner) this.#owners.push(owner);
      this.#exons.add(seqid, { start: start - 1, end, strand, group: this.#owners.length - 1 });
    }
  }

  finish(onWarning?: (warning: Warning) => void): Genes {
    const tops = new Set(this.#owners.flatMap((owner) => this.#namedGenesOf(owner)));
    const genes = new Genes();
    for (const { name } of [...tops].sort(byOrder)) genes.numberOf(name!);
    for (const [reference, exons] of this.#exons.exons) {
      for (const { start, end, strand, group } of exons.splice(0)) {
        for (const { name } of this.#owners[group].genes!) {
          genes.add(reference, { start, end, strand, group: genes.numberOf(name!) });
        }
      }
    }
    const rowless = [...tops].filter(({ order }) => order === undefined);
    if (rowless.length > 0) {
      const message = `${this.#path} has no row for the Parent ${quote(rowless[0].id!)}` +
        (rowless.length > 1 ? ` or for ${rowless.length - 1} more; each` : "; it") +
        " is counted as a gene";
      onWarning?.({ code: "unknown-parent", message, path: this.#path });
    }
    return genes;
  }

  #withId(id: string): Feature {
    let feature = this.#features.get(id);
    if (!feature) {
      feature = { id: copyOf(id), parents: [] };
      this.#features.set(feature.id!, feature);
    }
    return feature;
  }

  #namedGenesOf(feature: Feature): readonly Feature[] {
    const genes = this.#genesOf(feature, 0);
    if (genes.length > 0) return genes;
    throw this.#fault(feature, `neither it nor a Parent has the attribute ${this.#attribute}`);
  }

  #genesOf(feature: Feature, depth: number): readonly Feature[] {
    if (feature.genes) return feature.genes;
    if (depth > LONGEST_CHAIN) throw this.#fault(feature, "its chain of Parents has no end");
    if (feature.order === undefined && this.#attribute === "ID") feature.name = feature.id;
    const above = new Set(feature.parents.flatMap((parent) => this.#genesOf(parent, depth + 1)));
    feature.genes = above.size > 0 || feature.name === undefined ? [...above] : [feature];
    return feature.genes;
  }

  #fault({ id }: Feature, cause: string): FormatError {
    const message = `Cannot find the gene of ${quote(id!)} in ${this.#path}: ${cause}`;
    return new FormatError(message, { path: this.#path, record: id });
  }
}

/** The first value of an attribute, unless it is missing or empty. */
export function nameIn(attributes: FeatureRow["attributes"], name: string): string | undefined {
  return Object.hasOwn(attributes, name) && attributes[name][0] || undefined;
}

/** Features without a row come last. */
function byOrder(
  { order: a = Number.MAX_VALUE }: Feature,
  { order: b = Number.MAX_VALUE }: Feature,
) {
  return a - b;
}

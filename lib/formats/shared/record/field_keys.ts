import type { EntrySink, ScanContext } from "../../interpreter.ts";

export const FIELD_NAMESPACES = {
  gene: "GENE",
  taxon: "TAXON",
  keyword: "KEYWORD",
  protein: "PROTEIN",
} as const;
/** The optional keys that every annotated format has. */
export const RECORD_FIELDS: readonly string[] = ["gene", "taxon", "keyword"];
/** Those of the formats that have INSDC's feature table. */
export const INSDC_FIELDS: readonly string[] = [...RECORD_FIELDS, "protein"];

/** Gathers the optional keys of an entry, and reports each once. */
export class FieldKeys {
  readonly #entries: EntrySink;
  readonly #keys = new Map<string, Set<string>>();

  private constructor(entries: EntrySink, fields: string[]) {
    this.#entries = entries;
    for (const field of fields) this.#keys.set(field, new Set());
  }

  /** None if the pass asks for no such keys. */
  static for(entries: EntrySink, { fields = [] }: ScanContext): FieldKeys | undefined {
    const wanted = fields.filter((field) => Object.hasOwn(FIELD_NAMESPACES, field));
    return wanted.length > 0 ? new FieldKeys(entries, wanted) : undefined;
  }

  add(field: keyof typeof FIELD_NAMESPACES, key: string): void {
    if (key) this.#keys.get(field)?.add(key.replace(/[\t\n\r]\s*/g, " "));
  }

  /** The INSDC formats have genes, proteins and taxa in their features. */
  addQualifier(name: string, value: string): void {
    if (name === "gene") this.add("gene", value);
    else if (name === "locus_tag") this.add("protein", value);
    else if (name === "protein_id") {
      this.add("protein", value);
      this.add("protein", value.replace(/\.\d+$/, ""));
    } else if (name === "db_xref" && value.startsWith("taxon:")) this.add("taxon", value.slice(6));
  }

  report(): void {
    for (const [field, keys] of this.#keys) {
      for (const key of keys) this.#entries.secondaryKey(FIELD_NAMESPACES[field as "gene"], key);
      keys.clear();
    }
  }
}

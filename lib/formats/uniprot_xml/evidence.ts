import { splitTags } from "../shared/record/key_fields.ts";
import { withTags } from "../uniprot/terms.ts";
import { childOf, type Element, element, leaf } from "../shared/xml/element.ts";

/** An entry's `evidence` elements, between the keys that XML cites them by and the tags of the text form. */
export class EvidenceTable {
  readonly elements: Element[];
  /** Counts the citations that had no tag, as those from before the Evidence Ontology. */
  untagged = 0;
  readonly #tags = new Map<string, string>();
  readonly #keys = new Map<string, string>();
  #nextKey = 1;

  constructor(elements: Element[]) {
    this.elements = elements;
    for (const evidence of elements) {
      const { key = "", type = "" } = evidence.attributes, source = childOf(evidence, "source");
      const link = childOf(source, "dbReference")?.attributes, ref = source?.attributes.ref;
      const origin = link ? `|${link.type}:${link.id}` : ref ? `|Ref.${ref}` : "";
      this.#add(key, type.startsWith("ECO:") ? type + origin : "");
    }
  }

  tagsOf({ attributes: { evidence } }: Element): string | undefined {
    if (!evidence) return undefined;
    const keys = evidence.split(" "),
      tags = keys.map((key) => this.#tags.get(key)).filter((tag) => tag);
    this.untagged += keys.length - tags.length;
    return tags.join(", ") || undefined;
  }

  /** The element's text, with its tags in braces. */
  tagged(from: Element): string {
    return withTags(from.text, this.tagsOf(from));
  }

  /** The value of an `evidence` attribute. A tag that has no element yet gets one. */
  keysOf(tags: string | undefined): string | undefined {
    const keys = tags?.split(/, ?(?=ECO:)/).map((tag) => this.#keys.get(tag) ?? this.#create(tag));
    return keys?.filter((key) => key).join(" ") || undefined;
  }

  /** The inverse of `tagged`. */
  leaf(name: string, tagged: string): Element {
    const [text, tags] = splitTags(tagged);
    return leaf(name, text, { evidence: this.keysOf(tags) });
  }

  #add(key: string, tag: string): void {
    this.#tags.set(key, tag);
    this.#keys.set(tag, key);
  }

  #create(tag: string): string {
    const [, type, ref, database, id] = /^(ECO:\d+)(?:\|Ref\.(\d+)|\|([^:]+):(.*))?$/s.exec(tag) ??
      [];
    if (!type) return "";
    while (this.#tags.has(String(this.#nextKey))) this.#nextKey++;
    const key = String(this.#nextKey),
      link = database && element("dbReference", { type: database, id });
    this.elements.push(
      element("evidence", { type, key }, (ref || link) && element("source", { ref }, link)),
    );
    this.#add(key, tag);
    return key;
  }
}

// Finds a key in the entry that an index files it under. A peer does not record its header rule,
// so each way of reading an entry is tried.
import { EMBOSS_FIELDS, type EmbossField } from "./emboss/fields.ts";
import type { FoundEntry } from "./entry_finder.ts";
import { entryTokens, hasHeaderLine, headerTokens, isAnnotated } from "./keys/entry_tokens.ts";
import { HEADER_RULES, type HeaderRule } from "./keys/header_rules.ts";
import { keysIn } from "./keys/key_options.ts";
import type { PeerIndex } from "./peer_index.ts";

type Reading = (entry: FoundEntry, field: EmbossField) => string[];

function byRule(rule: HeaderRule): Reading {
  return ({ head }, field) => {
    const parts = rule.parse(head);
    return !parts ? [] : field === "id" ? [parts.id] : headerTokens(parts, field);
  };
}

function byFormat(format: string): Reading {
  const hasTokens = isAnnotated(format) || hasHeaderLine(format);
  return ({ name, secondaryKeys, head }, field) => {
    if (field === "id") return name === undefined ? [] : [name];
    const scanned = secondaryKeys.filter(([space]) => space === EMBOSS_FIELDS[field].namespace);
    return [...scanned.map(([, key]) => key), ...hasTokens ? entryTokens(format, head, field) : []];
  };
}

/** BioJava's ids are names, accessions, or either at the end of a URN. */
const AS_BIOJAVA: Reading = (
  { name = "", secondaryKeys },
) => [name, ...secondaryKeys.map(([, key]) => key)];

function words(text: string): string {
  return ` ${text.toLowerCase().replace(/[^a-z\d]+/g, " ").trim()} `;
}

export class KeyWitness {
  readonly #index: PeerIndex;
  /** The one that succeeded last comes first. */
  readonly #readings: Reading[];

  constructor(index: PeerIndex, format: string) {
    this.#index = index;
    const recorded = keysIn(index.manifest?.notes)?.idFormat;
    if (index.manifest) {
      this.#readings = [recorded ? byRule(HEADER_RULES[recorded]) : byFormat(format)];
    } else if (index.layout === "tab") this.#readings = [AS_BIOJAVA];
    else {
      const rules = format === "fasta" ? Object.values(HEADER_RULES) : [];
      this.#readings = [byFormat(format), ...rules.map(byRule)];
    }
  }

  /** How the entry spells a stored key. None, if it does not have it. */
  spellings(entry: FoundEntry, field: EmbossField, key: string): string[] {
    const { fields, layout } = this.#index, index = fields.get(field)!, readings = this.#readings;
    const isUrnOf = (token: string) =>
      layout === "tab" && key.startsWith("urn:") && key.replace(/;$/, "").endsWith(`:${token}`);
    for (const [i, reading] of readings.entries()) {
      const tokens = reading(entry, field),
        found = tokens.filter((token) => index.keysFor(token).includes(key));
      if (found.length === 0 && tokens.some(isUrnOf)) return [key];
      if (found.length === 0) continue;
      if (i > 0) readings.unshift(...readings.splice(i, 1));
      return found;
    }
    // dbiflat and dbifasta, and dbxflat for GenBank, cut some fields into other pieces than we do.
    const isLoose = field !== "id" &&
      (layout === "cdrom" || (!this.#index.manifest && entry.head[0] !== ">"));
    return isLoose && words(entry.head).includes(words(key)) ? [key] : [];
  }

  /** Whether EMBOSS would file a header under the id of an earlier one, for want of its own. */
  inheritsId(header: string, earlier: string): boolean {
    return !this.#index.manifest && header.startsWith(">") &&
      Object.values(HEADER_RULES).some((rule) => rule.parse(earlier) && !rule.parse(header));
  }
}

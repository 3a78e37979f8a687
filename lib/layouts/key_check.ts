// Finds a key in the entry that an index files it under. A peer does not record its header rule,
// so each way of reading an entry is tried.
import type { Format } from "../formats/interpreter.ts";
import { entryTokens, headerTokens } from "../formats/shared/keys/entry_tokens.ts";
import { HEADER_RULES, type HeaderRule } from "../formats/shared/keys/header_rules.ts";
import { fieldsOf, keysIn } from "../formats/shared/keys/key_options.ts";
import { TOKEN_FIELDS } from "../formats/shared/keys/keyed_format.ts";
import { EMBOSS_FIELDS, type EmbossField } from "./emboss/fields.ts";
import type { FoundEntry } from "./entry_finder.ts";
import type { LayoutIndex } from "./layout_index.ts";

type Reading = (entry: FoundEntry, field: EmbossField) => string[];

function byRule(rule: HeaderRule): Reading {
  return ({ head }, field) => {
    const parts = rule.parse(head);
    return !parts ? [] : field === "id" ? [parts.id] : headerTokens(parts, field);
  };
}

function byFormat(format: Format): Reading {
  const hasTokens = format.embossName !== undefined;
  return ({ name, secondaryKeys, head }, field) => {
    if (field === "id") return name === undefined ? [] : [name];
    const scanned = secondaryKeys.filter(([space]) => space === EMBOSS_FIELDS[field].namespace);
    return [
      ...scanned.map(([, key]) => key),
      ...hasTokens ? entryTokens(format.name, head, field) : [],
    ];
  };
}

/** BioJava's ids are names, accessions, or either at the end of a URN. */
const AS_BIOJAVA: Reading = (
  { name = "", secondaryKeys },
) => [name, ...secondaryKeys.map(([, key]) => key)];

function words(text: string): string {
  return ` ${text.toLowerCase().replace(/[^a-z\d]+/g, " ").trim()} `;
}

export class KeyCheck {
  readonly #index: LayoutIndex;
  /** For the fields that we wrote, the one way in which they were made. */
  readonly #recorded = new Map<string | undefined, Reading[]>();
  /** For the others. The one that succeeded last comes first. */
  readonly #guesses: Reading[];

  constructor(index: LayoutIndex, format: Format) {
    this.#index = index;
    const keys = keysIn(index.manifest?.notes);
    const own = keys?.idFormat ? byRule(HEADER_RULES[keys.idFormat]) : byFormat(format);
    for (const field of index.manifest ? fieldsOf(keys) : []) {
      this.#recorded.set(TOKEN_FIELDS[field] ?? field, [own]);
    }
    const rules = format.takesIdFormat ? Object.values(HEADER_RULES) : [];
    this.#guesses = index.layout === "tab"
      ? [AS_BIOJAVA]
      : [byFormat(format), ...rules.map(byRule)];
  }

  /** How the entry spells a stored key. None, if it does not have it. */
  spellings(entry: FoundEntry, field: EmbossField, key: string): string[] {
    const { fields, layout } = this.#index,
      index = fields.get(field)!,
      readings = this.#recorded.get(field) ?? this.#guesses;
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
    if (field !== "id" && readings === this.#guesses && entry.head[0] !== ">") {
      // EMBOSS files the "." of an empty field, and dbiflat gives version 0 to an entry with none.
      if (
        key === "." || (layout === "cdrom" && field === "sv" && key.endsWith(".0") &&
          words(entry.head).includes(words(key.slice(0, -2)).trimEnd()))
      ) return [key];
    }
    // dbiflat and dbifasta, and dbxflat for GenBank, cut some fields into other pieces than we do.
    const isLoose = field !== "id" &&
      (layout === "cdrom" || (readings === this.#guesses && entry.head[0] !== ">"));
    return isLoose && words(entry.head).includes(words(key)) ? [key] : [];
  }

  /** Whether EMBOSS would file a header under the id of an earlier one, for want of its own. */
  inheritsId(header: string, earlier: string): boolean {
    return !this.#index.manifest && header.startsWith(">") &&
      Object.values(HEADER_RULES).some((rule) => rule.parse(earlier) && !rule.parse(header));
  }
}

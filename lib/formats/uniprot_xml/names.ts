// The names of the protein, its genes and its organism, in both directions.
import { put, toInteger } from "../shared/record/fields.ts";
import { withoutEnd } from "../shared/record/key_fields.ts";
import type { Evidence, Gene, Organism } from "../shared/record/types.ts";
import { nameParts } from "../uniprot/terms.ts";
import { childOf, childrenOf, type Element, element, leaf } from "../shared/xml/element.ts";
import type { EvidenceTable } from "./evidence.ts";

/** A table that is looked up in both directions. */
export function twoWay(
  pairs: Record<string, string>,
): { toText: Map<string, string>; toXml: Map<string, string> } {
  const entries = Object.entries(pairs);
  return { toText: new Map(entries), toXml: new Map(entries.map(([xml, text]) => [text, xml])) };
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const CATEGORIES = twoWay({
  recommendedName: "RecName",
  alternativeName: "AltName",
  submittedName: "SubName",
  domain: "Includes",
  component: "Contains",
});
const KINDS = twoWay({ fullName: "Full", shortName: "Short", ecNumber: "EC" });
const LONE_KINDS = twoWay({
  allergenName: "Allergen",
  biotechName: "Biotech",
  cdAntigenName: "CD_antigen",
  innName: "INN",
});

/** As the DE lines have it. Entries of before 2011 cite EC numbers by key. */
export function readProtein(protein: Element, evidence: EvidenceTable, entry?: Element): string {
  return protein.children.flatMap((child) => {
    const category = CATEGORIES.toText.get(child.name), lone = LONE_KINDS.toText.get(child.name);
    if (lone) return `AltName: ${lone}=${evidence.tagged(child)};`;
    if (!category) return [];
    if (!category.endsWith("Name")) return `${category}: ${readProtein(child, evidence, entry)}`;
    const names = child.children.filter(({ name }) => KINDS.toText.has(name))
      .map((name) => ` ${KINDS.toText.get(name.name)}=${evidence.tagged(name)};`);
    for (const key of child.attributes.ref?.split(" ") ?? []) {
      const link = childrenOf(entry, "dbReference").find(({ attributes }) =>
        attributes.key === key
      );
      if (link?.attributes.type === "EC") names.push(` EC=${link.attributes.id};`);
    }
    return names.length > 0 ? `${category}:${names.join("")}` : [];
  }).join(" ");
}

export function writeProtein(description: string, evidence: EvidenceTable): Element {
  const protein = element("protein", {});
  const parts = nameParts(description) ??
    (description ? [{ category: "SubName", kind: "Full", value: description }] : []);
  let section = protein, group = protein;
  for (const { category = "", kind = "", value } of parts) {
    const lone = LONE_KINDS.toXml.get(kind), name = CATEGORIES.toXml.get(category);
    if (lone) section.children.push(evidence.leaf(lone, value));
    else if (name && !kind) {
      section = element(name, {});
      protein.children.push(section);
    } else if (kind) {
      if (name) {
        group = element(name, {});
        section.children.push(group);
      }
      group.children.push(evidence.leaf(KINDS.toXml.get(kind)!, value));
    }
  }
  return protein;
}

/** XML has the flags of the DE lines on the sequence. */
export function readFlags({ precursor, fragment }: Element["attributes"]): string {
  const flags = [
    precursor === "true" && "Precursor",
    fragment && (fragment === "multiple" ? "Fragments" : "Fragment"),
  ];
  return flags.some((flag) => flag) ? `Flags: ${flags.filter((flag) => flag).join("; ")};` : "";
}

export function splitFlags(description: string): [names: string, flags: Element["attributes"]] {
  const [all = "", flags = ""] = /(?:^| )Flags: (.*)$/s.exec(description) ?? [];
  const fragment = flags.includes("Fragments")
    ? "multiple"
    : flags.includes("Fragment")
    ? "single"
    : undefined;
  return [all ? withoutEnd(description, all) : description, {
    precursor: flags.includes("Precursor") ? "true" : undefined,
    fragment,
  }];
}

const GENE_TYPES = [["synonym", "synonyms"], ["ordered locus", "locusNames"], [
  "ORF",
  "orfNames",
]] as const;

export function readGene(from: Element, evidence: EvidenceTable, found?: Evidence[]): Gene {
  const gene: Gene = {};
  for (const name of childrenOf(from, "name")) {
    const { type } = name.attributes, tags = evidence.tagsOf(name);
    if (type === "primary" && !gene.name) gene.name = name.text;
    else {
      const list = GENE_TYPES.find(([known]) => known === type)?.[1] ?? "synonyms";
      (gene[list] ??= []).push(name.text);
    }
    if (tags) found?.push({ of: "gene", value: name.text, tags });
  }
  return gene;
}

export function writeGene(gene: Gene, keysOf: (name: string) => string | undefined): Element {
  const name = (text: string, type: string) => leaf("name", text, { type, evidence: keysOf(text) });
  return element(
    "gene",
    {},
    gene.name && name(gene.name, "primary"),
    GENE_TYPES.map(([type, list]) => gene[list]?.map((text) => name(text, type))),
  );
}

export function readOrganism(from: Element): Organism {
  const organism: Organism = {
    name: "",
    lineage: childOf(from, "lineage")?.children.map(({ text }) => text) ?? [],
  };
  for (const { name, text, attributes: { type, id } } of from.children) {
    if (name === "dbReference" && type === "NCBI Taxonomy" && toInteger(id) !== undefined) {
      if (organism.taxonId === undefined) organism.taxonId = Number(id);
      else (organism.otherTaxonIds ??= []).push(Number(id));
    } else if (name !== "name") continue;
    else if ((type === "scientific" || type === "full") && !organism.name) organism.name = text;
    else if (type === "common" && !organism.commonName) put(organism, "commonName", text);
    else (organism.synonyms ??= []).push(text);
  }
  return organism;
}

export function writeOrganism(tag: string, organism: Organism, evidence?: string): Element {
  const { name, commonName, synonyms = [], taxonId, otherTaxonIds = [], lineage } = organism;
  return element(tag, { evidence }, [
    leaf("name", name, { type: "scientific" }),
    commonName && leaf("name", commonName, { type: "common" }),
    synonyms.map((synonym) => leaf("name", synonym, { type: "synonym" })),
    [taxonId, ...otherTaxonIds].map((id) =>
      id !== undefined && element("dbReference", { type: "NCBI Taxonomy", id: String(id) })
    ),
    lineage.length > 0 && element("lineage", {}, lineage.map((taxon) => leaf("taxon", taxon))),
  ]);
}

const PLASTIDS =
  /^(apicoplast|chloroplast|cyanelle|non-photosynthetic plastid|organellar chromatophore)$/;

/** As an OG line has it. */
export function readOrganelle(from: Element): string {
  const { type = "" } = from.attributes,
    names = childrenOf(from, "name").map(({ text }) => ` ${text}`);
  return `${PLASTIDS.test(type) ? "Plastid; " : ""}${capitalised(type)}${names.join(",")}`;
}

export function splitOrganelles(organelle: string | undefined): string[] {
  return organelle?.split(/(?:,? and|[,.]) (?=Plas[mt]id|Mitochondrion)/) ?? [];
}

export function writeOrganelle(text: string): Element {
  const plasmid = /^Plasmid (.*)/s.exec(text)?.[1];
  if (plasmid) return element("geneLocation", { type: "plasmid" }, leaf("name", plasmid));
  return element("geneLocation", {
    type: text.replace(/^Plastid[;:] ?| \{.*/gs, "").toLowerCase(),
  });
}

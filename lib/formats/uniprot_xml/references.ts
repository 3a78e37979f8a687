// Literature and cross-references, in both directions.
import { fromIsoDate, put, toIsoDate } from "../shared/record/fields.ts";
import { splitAtCommas, withoutEnd } from "../shared/record/key_fields.ts";
import type { CrossReference, Reference } from "../shared/record/types.ts";
import { childOf, childrenOf, type Element, element, leaf } from "../shared/xml/element.ts";
import type { EvidenceTable } from "./evidence.ts";

/** What XML calls the fields of a DR line, where it is not `entry name`. */
const DETAIL_NAMES = new Map<string, string[]>([
  ["EMBL", ["protein sequence ID", "status", "molecule type"]],
  ["PDB", ["method", "resolution", "chains"]],
  ["GO", ["term", "evidence", "project"]],
  ["RefSeq", ["nucleotide sequence ID"]],
  ["Ensembl", ["protein sequence ID", "gene ID"]],
  ["Reactome", ["pathway name"]],
  ["Proteomes", ["component"]],
  ["MIM", ["type"]],
  ["HGNC", ["gene designation"]],
  ["MGI", ["gene designation"]],
]);

export function readLink(
  { attributes: { type = "", id = "" }, children }: Element,
): CrossReference {
  const link: CrossReference = { database: type, id };
  for (const { name, attributes } of children) {
    if (name === "molecule") put(link, "isoform", attributes.id);
    if (name !== "property") continue;
    (link.details ??= []).push(attributes.value ?? "");
    (link.detailNames ??= []).push(attributes.type ?? "");
  }
  return link;
}

export function writeLink(
  { database, id, details = [], detailNames, isoform }: CrossReference,
): Element {
  const names = detailNames ?? DETAIL_NAMES.get(database) ?? ["entry name", "match status"];
  const properties = details.map((value, i) =>
    (detailNames !== undefined || value !== "-") &&
    element("property", { type: names[i] ?? "description", value })
  );
  return element(
    "dbReference",
    { type: database, id },
    isoform && element("molecule", { id: isoform }),
    properties,
  );
}

/** `a`, or `a, and b`, or `a, b, and c`. */
function listed(items: string[], and: string): string {
  return items.map((item, i) => i > 0 && i === items.length - 1 ? `${and} ${item}` : item).join(
    ", ",
  );
}

/** The items of such a list; or the whole as one, if it would not come back the same. */
function unlisted(text: string, and: string): string[] {
  const items = splitAtCommas(text), last = items.at(-1)!;
  return items.length > 1 && last.startsWith(`${and} `)
    ? items.with(-1, last.slice(and.length + 1))
    : [text];
}

/** As the RL lines have it. */
function readJournal(citation: Element): string {
  const { type, name, volume, first, last, db, number, institute, country, publisher, city } =
    citation.attributes;
  const date = fromIsoDate(citation.attributes.date ?? "");
  if (type === "submission") {
    return `Submitted (${date}) to ${
      / databases?$| data bank$/.test(db ?? "") ? "the " : ""
    }${db}.`;
  }
  if (type === "unpublished observations") return `Unpublished observations (${date}).`;
  if (type === "patent") return `Patent number ${number}, ${date}.`;
  if (type === "thesis") {
    return `Thesis (${date}), ${[institute, country].filter((part) => part).join(", ")}.`;
  }
  if (type === "online journal article") {
    return `(er) ${childOf(citation, "locator")?.text ?? name ?? ""}`;
  }
  if (type !== "book") {
    return volume && first && last && date
      ? `${name} ${volume}:${first}-${last}(${date}).`
      : name ?? "";
  }
  const editors = childOf(citation, "editorList")?.children.map(({ attributes }) => attributes.name)
    .join(", ");
  const pages = first && `pp.${volume ? `${volume}:` : ""}${first}-${last}`;
  return `(In) ${editors ? `${editors} (eds.); ` : ""}${
    [name, pages, publisher, city].filter((part) => part).join(", ")
  } (${date}).`;
}

function writeJournal(text: string): Element["attributes"] {
  let match;
  if ((match = /^Submitted \(([A-Z\d-]+)\) to (?:the )?(.*)\.$/s.exec(text))) {
    return { type: "submission", date: toIsoDate(match[1]), db: match[2] };
  }
  if ((match = /^Unpublished observations \((.*)\)\.$/.exec(text))) {
    return { type: "unpublished observations", date: toIsoDate(match[1]) };
  }
  if ((match = /^Patent number (\S+), (\S+)\.$/.exec(text))) {
    return { type: "patent", date: toIsoDate(match[2]), number: match[1] };
  }
  const [, name = text, volume, first, last, date] =
    /^(.*) ([^\s:]+):([^\s-]+)-([^\s(]+)\((\d{4})\)\.$/s.exec(text) ?? [];
  return { type: "journal article", date, name: name || undefined, volume, first, last };
}

/** The number is left to the caller, since old entries' keys are not numbers of references. */
export function readReference(from: Element, evidence: EvidenceTable): Reference {
  const reference: Reference = { authors: [], crossReferences: [] },
    citation = childOf(from, "citation");
  const groups: string[] = [];
  for (const child of citation?.children ?? []) {
    if (child.name === "title") put(reference, "title", child.text);
    else if (child.name === "dbReference") reference.crossReferences.push(readLink(child));
    else if (child.name === "authorList") {
      for (const { name, attributes } of child.children) {
        (name === "consortium" ? groups : reference.authors).push(attributes.name ?? "");
      }
    }
  }
  put(reference, "journal", citation && readJournal(citation));
  put(reference, "consortium", groups.join("; "));
  const scope = listed(childrenOf(from, "scope").map(({ text }) => text), "AND");
  put(reference, "scope", scope && `${scope}.`);
  const source = childOf(from, "source");
  if (source) {
    const kinds = Array.from(
      Map.groupBy(source.children, ({ name }) => name),
      ([name, values]) =>
        `${name.toUpperCase()}=${listed(values.map((value) => evidence.tagged(value)), "and")};`,
    );
    put(reference, "remark", kinds.join(" "));
  }
  put(reference, "evidence", evidence.tagsOf(from));
  return reference;
}

export function writeReference(reference: Reference, evidence: EvidenceTable): Element {
  const { title, authors, consortium, scope, remark = "" } = reference;
  const sources = withoutEnd(remark, ";").split(/; (?=[A-Z]+=)/).flatMap((field) => {
    const [, kind, values] = /^(STRAIN|PLASMID|TRANSPOSON|TISSUE)=(.*)/s.exec(field) ?? [];
    return kind
      ? unlisted(values, "and").map((value) => evidence.leaf(kind.toLowerCase(), value))
      : [];
  });
  const names = [
    ...consortium?.split("; ").map((name) => element("consortium", { name })) ?? [],
    ...authors.map((name) => element("person", { name })),
  ];
  return element("reference", { evidence: evidence.keysOf(reference.evidence) }, [
    element("citation", writeJournal(reference.journal ?? ""), [
      title && leaf("title", title),
      names.length > 0 && element("authorList", {}, names),
      reference.crossReferences.map(writeLink),
    ]),
    scope && unlisted(withoutEnd(scope, "."), "AND").map((text) => leaf("scope", text)),
    sources.length > 0 && element("source", {}, sources),
  ]);
}

// Features, with the keys and qualifiers of the text form, in both directions.
import { toInteger } from "../shared/record/fields.ts";
import { withoutEnd } from "../shared/record/key_fields.ts";
import { type FeatureLocation, type Span, spansOf } from "../shared/record/location.ts";
import type { Feature, Qualifier } from "../shared/record/types.ts";
import { childOf, type Element, element, leaf } from "../shared/xml/element.ts";
import type { EvidenceTable } from "./evidence.ts";
import { capitalised, twoWay } from "./names.ts";

/** Other types are their keys in lower case. */
const KEYS = twoWay({
  "active site": "ACT_SITE",
  "binding site": "BINDING",
  "calcium-binding region": "CA_BIND",
  "coiled-coil region": "COILED",
  "compositionally biased region": "COMPBIAS",
  "cross-link": "CROSSLNK",
  "disulfide bond": "DISULFID",
  "DNA-binding region": "DNA_BIND",
  "glycosylation site": "CARBOHYD",
  "initiator methionine": "INIT_MET",
  "intramembrane region": "INTRAMEM",
  "lipid moiety-binding region": "LIPID",
  "metal ion-binding site": "METAL",
  "modified residue": "MOD_RES",
  "mutagenesis site": "MUTAGEN",
  "non-consecutive residues": "NON_CONS",
  "non-standard amino acid": "NON_STD",
  "non-terminal residue": "NON_TER",
  "nucleotide phosphate-binding region": "NP_BIND",
  "propeptide": "PROPEP",
  "region of interest": "REGION",
  "sequence conflict": "CONFLICT",
  "sequence variant": "VARIANT",
  "short sequence motif": "MOTIF",
  "signal peptide": "SIGNAL",
  "splice variant": "VAR_SEQ",
  "topological domain": "TOPO_DOM",
  "transit peptide": "TRANSIT",
  "transmembrane region": "TRANSMEM",
  "unsure residue": "UNSURE",
  "zinc finger region": "ZN_FING",
});
const MARKS = twoWay({ "less than": "<", "greater than": ">", "uncertain": "?" });
const LIGANDS = twoWay({ ligand: "ligand", ligandPart: "ligand_part" });
const CHANGES = /^(VAR_SEQ|VARIANT|CONFLICT|MUTAGEN)$/;

function readLocation(location: Element | undefined): FeatureLocation {
  const point = childOf(location, "position");
  const from = (point ?? childOf(location, "begin"))?.attributes,
    to = (point ?? childOf(location, "end"))?.attributes;
  if (!from || !to) return { type: "unparsed", text: "" };
  const span: Span = {
    type: point ? "point" : "range",
    start: toInteger(from.position) ?? null,
    end: toInteger(to.position) ?? null,
  };
  const startMark = from.status && MARKS.toText.get(from.status),
    endMark = to.status && MARKS.toText.get(to.status);
  if (startMark) span.startMark = startMark;
  if (endMark && !point) span.endMark = endMark;
  if (location!.attributes.sequence) span.entry = location!.attributes.sequence;
  return span;
}

function writeLocation(location: FeatureLocation): Element {
  const spans = spansOf(location).flatMap(({ span }) => span.type === "unparsed" ? [] : [span]);
  const first = spans[0], last = spans.at(-1);
  const position = (name: string, value?: number | null, mark = "") =>
    element(
      name,
      typeof value === "number"
        ? { position: String(value), status: MARKS.toXml.get(mark) }
        : { status: "unknown" },
    );
  return element(
    "location",
    { sequence: first?.entry },
    location.type === "point" ? position("position", first.start, first.startMark) : [
      position("begin", first?.start, first?.startMark),
      position("end", last?.end, last?.endMark),
    ],
  );
}

/** `A -> B (in X)`, or for a mutagenesis `A->B: Effect.` */
function readChange(key: string, from: Element, description: string): string {
  const original = childOf(from, "original")?.text, isMutagen = key === "MUTAGEN";
  if (original === "") return description;
  const variations = from.children.filter(({ name }) => name === "variation").map(({ text }) =>
    text
  ).join();
  const change = original ? `${original}${isMutagen ? "->" : " -> "}${variations}` : "Missing";
  if (!description) return change;
  return isMutagen
    ? `${change}: ${description}`
    : `${change} (${withoutEnd(description, ".").replace(/^In /, "in ")})`;
}

export function readFeature(from: Element, evidence: EvidenceTable): Feature {
  const { type = "", description = "", id, status, ref } = from.attributes;
  const key = KEYS.toText.get(type) ?? type.toUpperCase().replaceAll(" ", "_"),
    qualifiers: Qualifier[] = [];
  const add = (name: string, value: string | undefined) =>
    value && qualifiers.push({ name, value });
  let note = description;
  if (CHANGES.test(key)) {
    note = readChange(
      key,
      from,
      description || (ref ? `In Ref. ${ref.replaceAll(" ", ", ")}` : ""),
    );
  }
  if (status) note = note ? `${note} (${capitalised(status)})` : capitalised(status);
  for (const ligand of from.children) {
    const name = LIGANDS.toText.get(ligand.name),
      link = name && childOf(ligand, "dbReference")?.attributes;
    if (!name) continue;
    add(name, childOf(ligand, "name")?.text);
    add(`${name}_id`, link && `${link.type}:${link.id}`);
    add(`${name}_label`, childOf(ligand, "label")?.text);
    add(`${name}_note`, childOf(ligand, "note")?.text);
  }
  add("note", note);
  add("evidence", evidence.tagsOf(from));
  add("id", id);
  return { key, location: readLocation(childOf(from, "location")), qualifiers };
}

function writeLigands(qualifiers: Qualifier[]): Element[] {
  const ligands: Element[] = [];
  for (const { name, value = "" } of qualifiers) {
    const tag = LIGANDS.toXml.get(name),
      part = /^ligand(?:_part)?_(id|label|note)$/.exec(name)?.[1];
    const [type, id] = value.split(/:(.*)/s);
    if (tag) ligands.push(element(tag, {}, leaf("name", value)));
    else if (part) {
      ligands.at(-1)?.children.push(
        part === "id" ? element("dbReference", { type, id }) : leaf(part, value),
      );
    }
  }
  return ligands;
}

export function writeFeature(
  { key, location, qualifiers }: Feature,
  evidence: EvidenceTable,
): Element {
  const valueOf = (name: string) => qualifiers.find((qualifier) => qualifier.name === name)?.value;
  const current = key === "VARSPLIC" ? "VAR_SEQ" : key,
    type = KEYS.toXml.get(current) ?? key.toLowerCase().replaceAll("_", " ");
  let description = valueOf("note");
  const change = CHANGES.test(current) &&
    /^(?:Missing|([A-Z]+) ?-> ?([A-Z,]*))(?:: (.*)| \((.*)\))?$/s.exec(description ?? "");
  if (change) description = change[3] ?? (change[4] && `${change[4].replace(/^in /, "In ")}.`);
  return element("feature", {
    type,
    id: valueOf("id"),
    description,
    evidence: evidence.keysOf(valueOf("evidence")),
  }, [
    change && change[1] &&
    [leaf("original", change[1]), change[2].split(",").map((text) => leaf("variation", text))],
    // Without an original, a change is a deletion, and this one's note does not say so.
    change === null && element("original", {}),
    writeLocation(location),
    writeLigands(qualifiers),
  ]);
}

// Comments, with the structured ones spelt much as the CC lines spell them.
import { splitTags, withoutEnd } from "../shared/record/key_fields.ts";
import type { SequenceComment } from "../shared/record/types.ts";
import { withTags } from "../uniprot/terms.ts";
import { childOf, childrenOf, type Element, element, leaf } from "../shared/xml/element.ts";
import type { EvidenceTable } from "./evidence.ts";
import { capitalised } from "./names.ts";
import {
  MASS_SPECTROMETRY,
  readMassSpectrometry,
  writeMassSpectrometry,
} from "./mass_spectrometry.ts";

const textOf = (parent: Element | undefined, name: string) => childOf(parent, name)?.text;

/** `A=x; B=y;` of the fields that have a value. */
function fields(values: Record<string, string | undefined>): string {
  return Object.entries(values).flatMap(([name, value]) => value ? `${name}=${value};` : []).join(
    " ",
  );
}

function linksOf(parent: Element): string {
  return childrenOf(parent, "dbReference").filter(({ attributes }) => attributes.type !== "EC")
    .map(({ attributes: { type, id } }) => `${type}:${id}`).join(", ");
}

/** The texts and attributes of an element that has no form of its own in CC lines. */
function flattened(from: Element): string {
  const attributes = Object.entries(from.attributes).filter(([name]) => name !== "evidence");
  const parts = [
    from.text,
    ...attributes.map(([name, value]) => `${name} ${value}`),
    ...from.children.map(flattened),
  ];
  return parts.filter((part) => part).join(", ");
}

/** Old entries have an element for each level of a location, and a status in place of evidence. */
function readPlace({ children }: Element, evidence: EvidenceTable): string {
  return children.map((one, i) => {
    const { status } = one.attributes,
      text = evidence.tagged(one) + (status ? ` (${capitalised(status)})` : "");
    if (i === 0) return text;
    return one.name === "location"
      ? `, ${text.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase())}`
      : `; ${text}`;
  }).join("") + ".";
}

function readPart(part: Element, evidence: EvidenceTable): string {
  const { name, attributes } = part, tags = evidence.tagsOf(part), Evidence = tags && `{${tags}}`;
  if (name === "reaction") {
    const EC = childrenOf(part, "dbReference").find((link) => link.attributes.type === "EC")
      ?.attributes.id;
    return fields({ Reaction: textOf(part, "text"), Xref: linksOf(part), EC, Evidence });
  }
  if (name === "physiologicalReaction") {
    return fields({ PhysiologicalDirection: attributes.direction, Xref: linksOf(part), Evidence });
  }
  if (name === "cofactor") {
    return fields({ Name: textOf(part, "name"), Xref: linksOf(part), Evidence });
  }
  if (name === "subcellularLocation") return readPlace(part, evidence);
  if (name === "disease") {
    return `${textOf(part, "name")} (${textOf(part, "acronym")}) [${linksOf(part)}]: ${
      textOf(part, "description")
    }`;
  }
  if (name === "isoform") {
    const [Name, ...synonyms] = childrenOf(part, "name").map(({ text }) => text);
    const { type = "", ref } = childOf(part, "sequence")?.attributes ?? {};
    const IsoId = childrenOf(part, "id").map(({ text }) => text).join(", ");
    const Sequence = ref?.replaceAll(" ", ", ") ?? capitalised(type);
    return `${fields({ Name, Synonyms: synonyms.join(", ") })}\n  ${
      fields({ IsoId, Sequence, Note: textOf(part, "text") ?? textOf(part, "note") })
    }`;
  }
  if (name === "event") return fields({ Event: capitalised(attributes.type ?? "") });
  if (name === "link") return fields({ URL: `"${attributes.uri}"` });
  return fields({ [capitalised(name)]: flattened(part) });
}

function readInteraction(comment: Element): string {
  const partners = childrenOf(comment, "interactant");
  const names = partners.map((one) =>
    [textOf(one, "id"), textOf(one, "label")].filter((part) => part).join(": ")
  );
  const IntAct = partners.map(({ attributes }) => attributes.intactId).join(", ");
  const xeno = textOf(comment, "organismsDiffer") === "true" ? ["Xeno"] : [];
  return [
    ...names.filter((name) => name),
    ...xeno,
    fields({ NbExp: textOf(comment, "experiments"), IntAct }),
  ].join("; ");
}

export function isPlainComment({ attributes, children }: Element): boolean {
  for (const name in attributes) if (name !== "type") return false;
  return children.length === 1 && children[0].name === "text" && children[0].text !== "";
}

export function readComment(comment: Element, evidence: EvidenceTable): SequenceComment {
  const { type = "", evidence: _, ...others } = comment.attributes;
  const topic = type === "online information" ? "WEB RESOURCE" : type.toUpperCase();
  const sentence = (from: Element, text = from.text) => {
    const tags = evidence.tagsOf(from);
    return tags ? `${withTags(text, tags)}.` : text;
  };
  if (isPlainComment(comment)) return { topic, text: sentence(comment.children[0]) };
  if (type === MASS_SPECTROMETRY) return { topic, text: readMassSpectrometry(comment, evidence) };
  if (type === "online information" && others.name && childOf(comment, "link")) {
    const URL = `"${childOf(comment, "link")!.attributes.uri}"`;
    return {
      topic,
      text: sentence(comment, fields({ Name: others.name, Note: textOf(comment, "text"), URL })),
    };
  }
  if (type === "interaction") return { topic, text: readInteraction(comment) };
  const molecule = textOf(comment, "molecule");
  const parts = [
    fields(
      Object.fromEntries(Object.entries(others).map(([name, value]) => [capitalised(name), value])),
    ),
    ...comment.children.filter(({ name }) => name !== "text" && name !== "molecule").map((part) =>
      readPart(part, evidence)
    ),
  ].filter((part) => part);
  const note = childrenOf(comment, "text").map((text) => sentence(text)).join(" ");
  if (note) parts.push(parts.length > 0 ? `Note=${note}` : note);
  const text = parts.join(/^(alternative|catalytic|cofactor|biophys)/.test(type) ? "\n" : " ");
  return { topic, text: sentence(comment, molecule ? `[${molecule}]: ${text}` : text) };
}

export function writeComment(
  { topic = "MISCELLANEOUS", text }: SequenceComment,
  evidence: EvidenceTable,
): Element {
  const type = topic === "WEB RESOURCE"
    ? "online information"
    : topic.toLowerCase().replace(/^(ptm|rna)\b/, (word) => word.toUpperCase());
  if (type === MASS_SPECTROMETRY) return writeMassSpectrometry(text, evidence);
  const [, name, note, uri] = /^Name=([^;]+);(?: Note=([^;]+);)? URL="([^"]+)";$/.exec(text) ?? [];
  if (topic === "WEB RESOURCE" && name) {
    return element("comment", { type, name }, element("link", { uri }), note && leaf("text", note));
  }
  const [body, tags] = splitTags(withoutEnd(text, "."));
  return element(
    "comment",
    { type },
    leaf("text", tags ? body : text, { evidence: evidence.keysOf(tags) }),
  );
}

// The MASS SPECTROMETRY comment, which XML has as attributes, in both directions.
import { childOf, childrenOf, type Element, element, leaf } from "../shared/xml/element.ts";
import type { EvidenceTable } from "./evidence.ts";

export const MASS_SPECTROMETRY = "mass spectrometry";

const FIELDS = new RegExp(
  "^(?:\\[(.+?)\\]: )?Mass=([^;]+);(?: Mass_error=([^;]+);)? Method=([^;]+);" +
    "(?: Range=([\\d?]+-[\\d?]+(?:, [\\d?]+-[\\d?]+)*);)?(?: Note=(.+?);)?(?: Evidence=\\{([^}]+)\\};)?$",
);

function rangeOf(location: Element): string {
  const position = (name: string) =>
    (childOf(location, name) ?? childOf(location, "position"))?.attributes.position ?? "?";
  const { sequence } = location.attributes;
  return `${position("begin")}-${position("end")}${sequence ? ` (${sequence})` : ""}`;
}

/** As the CC lines have it. */
export function readMassSpectrometry(comment: Element, evidence: EvidenceTable): string {
  const { mass, error, method } = comment.attributes, tags = evidence.tagsOf(comment);
  const note = childOf(comment, "text")?.text, molecule = childOf(comment, "molecule")?.text;
  // A comment that did not fit the attributes was written whole as the text.
  if (note && (!method || note.includes(`Mass=${mass}`))) return note;
  const fields = Object.entries({
    Mass: mass,
    Mass_error: error,
    Method: method,
    Range: childrenOf(comment, "location").map(rangeOf).join(", "),
    Note: note,
    Evidence: tags && `{${tags}}`,
  }).flatMap(([name, value]) => value ? `${name}=${value};` : []).join(" ");
  return molecule ? `[${molecule}]: ${fields}` : fields;
}

function locationOf(range: string): Element {
  const [begin, end] = range.split("-").map((position) =>
    position === "?" ? { status: "unknown" } : { position }
  );
  return element("location", {}, element("begin", begin), element("end", end));
}

export function writeMassSpectrometry(text: string, evidence: EvidenceTable): Element {
  const type = MASS_SPECTROMETRY, match = FIELDS.exec(text);
  if (!match) {
    // Other readers need both attributes.
    const mass = /Mass=([^;]*)/.exec(text)?.[1];
    const method = mass === undefined ? "" : /Method=([^;]*)/.exec(text)?.[1] ?? "";
    return element("comment", { type, mass: mass ?? "0", method }, leaf("text", text));
  }
  const [, molecule, mass, error, method, ranges, note, tags] = match;
  return element("comment", { type, mass, error, method, evidence: evidence.keysOf(tags) }, [
    molecule && leaf("molecule", molecule),
    ranges?.split(", ").map(locationOf),
    note && leaf("text", note),
  ]);
}

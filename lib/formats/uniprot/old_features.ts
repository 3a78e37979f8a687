// FT lines as they were before release 2019_11: `KEY  FROM  TO  Description. {evidence}.` and `/FTId=x.`
import { endsInHyphen, type EntryLines } from "../shared/flatfile/entry_lines.ts";
import { locationAt } from "../shared/flatfile/feature_table.ts";
import { oneLine, wrap } from "../shared/flatfile/wrap.ts";
import { splitTags, withoutEnd } from "../shared/record/key_fields.ts";
import { spansOf } from "../shared/record/location.ts";
import { getQualifier } from "../shared/record/qualifiers.ts";
import type { Feature, Qualifier } from "../shared/record/types.ts";

const TEXT_COLUMN = 34;
const INDENT = "FT".padEnd(TEXT_COLUMN);

export function readOldFeatures(lines: EntryLines, features: Feature[]): void {
  let qualifiers: Qualifier[] = [], note = "", last = "", id: string | undefined;
  const finish = () => {
    const [text, tags] = splitTags(withoutEnd(note, "."));
    if (text) qualifiers.push({ name: "note", value: tags ? withoutEnd(text, ".") : text });
    if (tags) qualifiers.push({ name: "evidence", value: tags });
    if (id) qualifiers.push({ name: "id", value: id });
  };
  do {
    const at = lines.firstFrom(2), line = lines.from(at);
    if (line !== "" && at < lines.start + 12) {
      finish();
      const [, key, from = "", to = from, rest] = /^(\S+)(?: +(\S+))?(?: +(\S+))? *(.*)/s.exec(
        line,
      )!;
      const location = locationAt(lines, from === to && from !== "?" ? from : `${from}..${to}`, at);
      qualifiers = [];
      features.push({ key, location, qualifiers });
      note = rest;
      last = rest;
      id = undefined;
    } else if (/^\/FTI[dD]=/.test(line)) id = withoutEnd(line.slice(6), ".");
    else if (line !== "") {
      note += note === "" || endsInHyphen(last) ? line : ` ${line}`;
      last = line;
    }
  } while (lines.nextOfCode());
  finish();
}

/** The one text has to hold the qualifiers that came later, and the isoform of the location. */
function descriptionOf(feature: Feature, isoform: string | undefined): string {
  const parts = feature.qualifiers.flatMap(({ name, value = "" }) =>
    name === "evidence" || name === "id" ? [] : name === "note" ? [value] : [`${name}=${value}`]
  );
  if (isoform) parts.push(`in isoform ${isoform}`);
  const text = parts.join("; "), tags = getQualifier(feature, "evidence");
  return [text && `${withoutEnd(text, ".")}.`, tags && `{${tags}}.`].filter(Boolean).join(" ");
}

export function formatOldFeature(feature: Feature, width: number): string {
  const spans = spansOf(feature.location).flatMap(({ span }) =>
    span.type === "unparsed" ? [] : [span]
  );
  const first = spans.at(0), last = spans.at(-1);
  const position = (value?: number | null, mark = "") =>
    `${mark.length === 1 ? mark : ""}${value ?? "?"}`.padStart(6);
  const from = position(first?.start, first?.startMark);
  const to = last?.type === "point"
    ? position(last.start, last.startMark)
    : position(last?.end, last?.endMark);
  const key = oneLine(feature.key).replace(/\s|^$/g, "_");
  const head = `FT   ${key.padEnd(8)} ${from} ${to}`;
  const description = descriptionOf(feature, first?.entry), id = getQualifier(feature, "id");
  const text = description
    ? wrap(`${head} `.padEnd(TEXT_COLUMN), INDENT, description, width)
    : `${head}\n`;
  return id ? `${text}${INDENT}/FTId=${oneLine(id)}.\n` : text;
}

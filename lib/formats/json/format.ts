import { defineFormat, LateModule, withTraits } from "../define.ts";
import type { Format, SequenceRecord } from "../interpreter.ts";
import { JsonScanner } from "./scanner.ts";
import { INSDC_FIELDS } from "../shared/record/field_keys.ts";
import { firstLineLike } from "../shared/first_line.ts";

const reader = new LateModule(() => import("./reader.ts"));

const toLine = (value: unknown) => `${JSON.stringify(value)}\n`;

export const json: Format<SequenceRecord> = withTraits(
  defineFormat({
    name: "json",
    title: "JSON Lines",
    extensions: ["json", "jsonl", "ndjson"],
    fields: INSDC_FIELDS,
    // A first record may be longer than the head, and `jq -S` puts its name late.
    detect: (head) => /^\s*\{\s*"/.test(head) && /"(name|accessions)"\s*:/.test(head),
    findEntryStart: firstLineLike(/^\{/),
    createScanner: (entries, context) => new JsonScanner(entries, context),
    parse: (text) => reader.module.parseJson(text, {}),
    toSequence: (text, parts = {}) => reader.module.parseJson(text, parts),
    write: toLine,
  }),
  { load: reader.load, selfContained: true, writeParsed: toLine },
);

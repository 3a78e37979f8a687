import { defineFormat, LateModule, withTraits } from "../define.ts";
import { type Format, NOT_A_LETTER_CODE, type SequenceRecord } from "../interpreter.ts";
import { dialectOf } from "../shared/dialect.ts";
import { KEYWORDS, TextScanner } from "../shared/flatfile/scanner.ts";
import { INSDC_FIELDS } from "../shared/record/field_keys.ts";
import { firstLineLike } from "../shared/first_line.ts";

const reader = new LateModule(() => import("./reader.ts"));
const writer = new LateModule(() => import("./writer.ts"));

export const genbank: Format<SequenceRecord> = withTraits(
  defineFormat({
    name: "genbank",
    title: "GenBank",
    extensions: ["genbank", "gb", "gbk", "gbff"],
    fields: ["des", ...INSDC_FIELDS],
    detect: (head) => dialectOf(head) === "genbank",
    findEntryStart: firstLineLike(/^LOCUS(\s|$)/),
    createScanner: (entries, context) => new TextScanner(entries, KEYWORDS, context),
    parse: (text) => reader.module.parseGenbank(text, {}),
    toSequence: (text, parts = {}) => reader.module.parseGenbank(text, parts),
    write: (record, { lineWidth }) => writer.module.formatGenbank(record, lineWidth),
  }),
  {
    load: reader.load,
    loadWriter: writer.load,
    selfContained: true,
    fitsTabLayout: true,
    hasPeerKeys: true,
    embossName: "genbank",
    writing: { leastWidth: 40, notResidue: NOT_A_LETTER_CODE },
  },
);

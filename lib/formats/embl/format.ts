import { defineFormat, LateModule, withTraits } from "../define.ts";
import { type Format, NOT_A_LETTER_CODE, type SequenceRecord } from "../interpreter.ts";
import { dialectOf } from "../shared/dialect.ts";
import { EMBL_CODES, TextScanner } from "../shared/flatfile/scanner.ts";
import { INSDC_FIELDS } from "../shared/record/field_keys.ts";
import { firstLineLike } from "../shared/first_line.ts";

const reader = new LateModule(() => import("./reader.ts"));
const writer = new LateModule(() => import("./writer.ts"));

export const embl: Format<SequenceRecord> = withTraits(
  defineFormat({
    name: "embl",
    title: "EMBL",
    extensions: ["embl"],
    fields: ["des", ...INSDC_FIELDS],
    detect: (head) => dialectOf(head) === "embl",
    findEntryStart: firstLineLike(/^ID(\s|$)/),
    createScanner: (entries, context) => new TextScanner(entries, EMBL_CODES, context),
    parse: (text) => reader.module.parseEmbl(text, {}),
    toSequence: (text, parts = {}) => reader.module.parseEmbl(text, parts),
    write: (record, { lineWidth }) => writer.module.formatEmbl(record, lineWidth),
  }),
  {
    load: reader.load,
    loadWriter: writer.load,
    selfContained: true,
    fitsTabLayout: true,
    hasPeerKeys: true,
    embossName: "embl",
    alsoReads: "uniprot",
    writing: { leastWidth: 40, notResidue: NOT_A_LETTER_CODE },
  },
);

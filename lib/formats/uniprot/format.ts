import { defineFormat, LateModule, withTraits } from "../define.ts";
import {
  type Format,
  NOT_A_LETTER_CODE,
  type SequenceRecord,
  type WriteStyle,
} from "../interpreter.ts";
import { dialectOf } from "../shared/dialect.ts";
import { LINE_CODES, TextScanner } from "../shared/flatfile/scanner.ts";
import { RECORD_FIELDS } from "../shared/record/field_keys.ts";
import { firstLineLike } from "../shared/first_line.ts";

const reader = new LateModule(() => import("./reader.ts"));
const writer = new LateModule(() => import("./writer.ts"));

export const uniprot: Format<SequenceRecord> = withTraits(
  defineFormat({
    name: "uniprot",
    title: "UniProt",
    fields: ["des", ...RECORD_FIELDS],
    detect: (head) => dialectOf(head) === "uniprot",
    findEntryStart: firstLineLike(/^ID(\s|$)/),
    createScanner: (entries, context) => new TextScanner(entries, LINE_CODES, context),
    parse: (text) => reader.module.parseUniprot(text, {}),
    toSequence: (text, parts = {}) => reader.module.parseUniprot(text, parts),
    write: (record, { lineWidth, featureStyle }: WriteStyle) =>
      writer.module.formatUniprot(record, lineWidth, featureStyle === "old"),
  }),
  {
    load: reader.load,
    loadWriter: writer.load,
    selfContained: true,
    fitsTabLayout: true,
    hasPeerKeys: true,
    obdaName: "swiss",
    embossName: "swiss",
    alsoReads: "embl",
    alphabet: () => "protein",
    writing: {
      options: ["featureStyle"],
      leastWidth: 40,
      notResidue: NOT_A_LETTER_CODE,
      needsResidues: true,
    },
  },
);

import { defineFormat, LateModule, withTraits } from "../define.ts";
import {
  type EntryScanner,
  type Format,
  NOT_A_LETTER_CODE,
  type SequenceRecord,
} from "../interpreter.ts";
import { findEntryTag, rootOf, XmlScanner } from "../shared/xml/scanner.ts";
import { INSDSEQ } from "../shared/xml/syntaxes.ts";
import { TagSplitter } from "../shared/xml/tags.ts";
import { INSDC_FIELDS } from "../shared/record/field_keys.ts";

const reader = new LateModule(() => import("./reader.ts"));
const writer = new LateModule(() => import("./writer.ts"));

export const insdseq: Format<SequenceRecord> = withTraits(
  defineFormat({
    name: "insdseq",
    title: "INSDSeq",
    fields: INSDC_FIELDS,
    detect: (head) => [...INSDSEQ.sets, ...INSDSEQ.entries].includes(rootOf(head)?.name ?? ""),
    findEntryStart: (bytes) => findEntryTag(bytes, INSDSEQ),
    // Through `splitTags`, the scanner gets tags where others get lines.
    createScanner: (entries, context) =>
      new XmlScanner(entries, INSDSEQ, context) as unknown as EntryScanner,
    parse: (text) => reader.module.parseInsdseq(text, {}),
    toSequence: (text, parts = {}) => reader.module.parseInsdseq(text, parts),
    write: (record) => [...writer.module.formatInsdseq(record)].join(""),
    opening: '<?xml version="1.0" encoding="UTF-8"?>\n' +
      '<!DOCTYPE INSDSet PUBLIC "-//NCBI//INSD INSDSeq/EN" "https://www.ncbi.nlm.nih.gov/dtd/INSD_INSDSeq.dtd">\n' +
      "<INSDSet>\n",
    closing: "</INSDSet>\n",
  }),
  {
    load: reader.load,
    loadWriter: writer.load,
    writeInPieces: (record) => writer.module.formatInsdseq(record),
    splitTags: TagSplitter.acquire,
    selfContained: true,
    writing: { notResidue: NOT_A_LETTER_CODE },
  },
);

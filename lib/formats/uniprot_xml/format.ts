import { defineFormat, LateModule, withTraits } from "../define.ts";
import {
  type EntryScanner,
  type Format,
  NOT_A_LETTER_CODE,
  type SequenceRecord,
} from "../interpreter.ts";
import { findEntryTag, rootOf, XmlScanner } from "../shared/xml/scanner.ts";
import { UNIPROT_XML } from "../shared/xml/syntaxes.ts";
import { TagSplitter } from "../shared/xml/tags.ts";
import { RECORD_FIELDS } from "../shared/record/field_keys.ts";

const reader = new LateModule(() => import("./reader.ts"));
const writer = new LateModule(() => import("./writer.ts"));

export const uniprotXml: Format<SequenceRecord> = withTraits(
  defineFormat({
    name: "uniprot-xml",
    title: "UniProt XML",
    fields: RECORD_FIELDS,
    detect(head) {
      const root = rootOf(head);
      // Fetched entries have no root around them, and other formats too have an "entry".
      return root?.name === "uniprot" ||
        (root?.name === "entry" && /<(\w+:)?accession[\s>]/.test(root.rest));
    },
    findEntryStart: (bytes) => findEntryTag(bytes, UNIPROT_XML),
    // Through `splitTags`, the scanner gets tags where others get lines.
    createScanner: (entries, context) =>
      new XmlScanner(entries, UNIPROT_XML, context) as unknown as EntryScanner,
    parse: (text) => reader.module.parseUniprotXml(text, {}),
    toSequence: (text, parts = {}) => reader.module.parseUniprotXml(text, parts),
    write: (record) => writer.module.formatUniprotXml(record),
    opening:
      '<?xml version="1.0" encoding="UTF-8"?>\n<uniprot xmlns="http://uniprot.org/uniprot">\n',
    closing: "</uniprot>\n",
  }),
  {
    load: reader.load,
    loadWriter: writer.load,
    splitTags: TagSplitter.acquire,
    selfContained: true,
    alphabet: () => "protein",
    writing: { notResidue: NOT_A_LETTER_CODE, needsResidues: true },
  },
);

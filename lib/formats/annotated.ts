// The formats of annotated sequences: how each is told, scanned and parsed.
import type { LineSplitter } from "../io/lines.ts";
import { parseEmbl } from "./embl/reader.ts";
import { parseGenbank } from "./genbank/reader.ts";
import type { EntryScanner, Format } from "./interpreter.ts";
import type { ParseOptions, SequenceRecord } from "./record/types.ts";
import { KEYWORDS, type Layout, LINE_CODES, TextScanner } from "./text/scanner.ts";
import { parseUniprot } from "./uniprot/reader.ts";
import { INSDSEQ, UNIPROT_XML } from "./xml/layouts.ts";
import { rootOf, type XmlLayout, XmlScanner } from "./xml/scanner.ts";
import { TagSplitter } from "./xml/tags.ts";

type Parser = (text: string, options: ParseOptions) => SequenceRecord;
type Traits = Omit<Format<SequenceRecord>, "createScanner">;

function text(layout: Layout, parse: Parser, traits: Traits): Format<SequenceRecord> {
  return {
    ...traits,
    selfContained: true,
    createScanner: (entries, context) => new TextScanner(entries, layout, context),
    parse: (text) => parse(text, {}),
    parseSequence: (text, options = {}) => parse(text, options),
  };
}

function xml(
  layout: XmlLayout,
  load: () => Promise<Parser>,
  traits: Traits,
): Format<SequenceRecord> {
  let parse: Parser;
  return {
    ...traits,
    selfContained: true,
    splitTags: TagSplitter.acquire,
    createScanner: (entries, context) =>
      new XmlScanner(entries, layout, context) as unknown as EntryScanner<LineSplitter>,
    load: async () => void (parse ??= await load()),
    parse: (text) => parse(text, {}),
    parseSequence: (text, options = {}) => parse(text, options),
  };
}

/** Both begin with "ID", and both may hold proteins; only EMBL has spacer lines or "SV" there. */
function dialect(head: string): "uniprot" | "embl" | "genbank" | undefined {
  const first = /^(LOCUS\s|ID {3}).*/m.exec(head);
  if (!first) return undefined;
  if (first[1] !== "ID   ") return "genbank";
  const entry = head.slice(first.index).split("\n//", 1)[0];
  if (/\d BP\b|; SV \d/.test(first[0]) || /^(XX|FH)\b/m.test(entry)) return "embl";
  return /\d AA\b/.test(first[0]) ? "uniprot" : undefined;
}

export const uniprot: Format<SequenceRecord> = text(LINE_CODES, parseUniprot, {
  name: "uniprot",
  title: "UniProt",
  obdaName: "swiss",
  detect: (head) => dialect(head) === "uniprot",
  alphabet: () => "protein",
});

export const embl: Format<SequenceRecord> = text(LINE_CODES, parseEmbl, {
  name: "embl",
  title: "EMBL",
  detect: (head) => dialect(head) === "embl",
});

export const genbank: Format<SequenceRecord> = text(KEYWORDS, parseGenbank, {
  name: "genbank",
  title: "GenBank",
  detect: (head) => dialect(head) === "genbank",
});

export const uniprotXml: Format<SequenceRecord> = xml(
  UNIPROT_XML,
  async () => (await import("./uniprot_xml/reader.ts")).parseUniprotXml,
  {
    name: "uniprot-xml",
    title: "UniProt XML",
    detect(head) {
      const root = rootOf(head);
      // Fetched entries have no root around them, and other formats too have an "entry".
      return root?.name === "uniprot" ||
        (root?.name === "entry" && /<(\w+:)?accession[\s>]/.test(root.rest));
    },
    alphabet: () => "protein",
  },
);

export const insdseq: Format<SequenceRecord> = xml(
  INSDSEQ,
  async () => (await import("./insdseq/reader.ts")).parseInsdseq,
  {
    name: "insdseq",
    title: "INSDSeq",
    detect: (head) => [...INSDSEQ.sets, ...INSDSEQ.entries].includes(rootOf(head)?.name ?? ""),
  },
);

// The formats of annotated sequences: how each is told, scanned and parsed.
import type { LineSplitter } from "../io/lines.ts";
import type { EntryScanner, Format } from "./interpreter.ts";
import type { ParseOptions, SequenceRecord } from "./shared/record/types.ts";
import { KEYWORDS, LINE_CODES, type LineSyntax, TextScanner } from "./shared/flatfile/scanner.ts";
import { INSDSEQ, UNIPROT_XML } from "./shared/xml/syntaxes.ts";
import { rootOf, XmlScanner, type XmlSyntax } from "./shared/xml/scanner.ts";
import { TagSplitter } from "./shared/xml/tags.ts";

type Parser = (text: string, options: ParseOptions) => SequenceRecord;
type Traits = Omit<Format<SequenceRecord>, "createScanner">;

type Scanning = Pick<Format, "createScanner" | "splitTags">;

function byLines(syntax: LineSyntax): Scanning {
  return { createScanner: (entries, context) => new TextScanner(entries, syntax, context) };
}

function byTags(syntax: XmlSyntax): Scanning {
  return {
    splitTags: TagSplitter.acquire,
    createScanner: (entries, context) =>
      new XmlScanner(entries, syntax, context) as unknown as EntryScanner<LineSplitter>,
  };
}

function annotated(
  scanning: Scanning,
  load: () => Promise<Parser>,
  traits: Traits,
): Format<SequenceRecord> {
  let parse: Parser;
  return {
    ...traits,
    ...scanning,
    selfContained: true,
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

export const uniprot: Format<SequenceRecord> = annotated(
  byLines(LINE_CODES),
  async () => (await import("./uniprot/reader.ts")).parseUniprot,
  {
    name: "uniprot",
    title: "UniProt",
    obdaName: "swiss",
    detect: (head) => dialect(head) === "uniprot",
    alphabet: () => "protein",
  },
);

export const embl: Format<SequenceRecord> = annotated(
  byLines(LINE_CODES),
  async () => (await import("./embl/reader.ts")).parseEmbl,
  {
    name: "embl",
    title: "EMBL",
    detect: (head) => dialect(head) === "embl",
  },
);

export const genbank: Format<SequenceRecord> = annotated(
  byLines(KEYWORDS),
  async () => (await import("./genbank/reader.ts")).parseGenbank,
  {
    name: "genbank",
    title: "GenBank",
    detect: (head) => dialect(head) === "genbank",
  },
);

export const uniprotXml: Format<SequenceRecord> = annotated(
  byTags(UNIPROT_XML),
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

export const insdseq: Format<SequenceRecord> = annotated(
  byTags(INSDSEQ),
  async () => (await import("./insdseq/reader.ts")).parseInsdseq,
  {
    name: "insdseq",
    title: "INSDSeq",
    detect: (head) => [...INSDSEQ.sets, ...INSDSEQ.entries].includes(rootOf(head)?.name ?? ""),
  },
);

import { extrasFor, isIsoDate, takeExtras } from "../shared/record/fields.ts";
import type { Evidence, SequenceRecord } from "../shared/record/types.ts";
import { datasetOf, evidenceFinder, EXISTENCE_LEVELS, uniprotFeatures } from "../uniprot/terms.ts";
import { type Element, element, leaf, serialize } from "../shared/xml/element.ts";
import { unknownElements, withOriginals } from "../shared/xml/originals.ts";
import { parseElement } from "../shared/xml/parse.ts";
import { readComment, writeComment } from "./comments.ts";
import { EvidenceTable } from "./evidence.ts";
import { readFeature, writeFeature } from "./features.ts";
import * as names from "./names.ts";
import { readLink, readReference, writeLink, writeReference } from "./references.ts";
import { sumsOf } from "../uniprot/sequence_sums.ts";

function keptAttributes(extras: Map<string, string[]>, name: string): Element["attributes"] {
  const keys = [...extras.keys()].filter((key) => new RegExp(`^${name}@[^\\s<>&"'=/]+$`).test(key));
  return Object.fromEntries(
    keys.map((key) => [key.slice(name.length + 1), takeExtras(extras, key)[0]]),
  );
}

export function formatUniprotXml(record: SequenceRecord): string {
  const extras = extrasFor(record, "uniprot-xml"), isOwn = record.format === "uniprot-xml";
  const table = new EvidenceTable(takeExtras(extras, "evidence").map((text) => parseElement(text)));
  const all = <T>(
    name: string,
    values: T[],
    read: (from: Element, table: EvidenceTable) => T,
    write: (value: T, table: EvidenceTable) => Element,
  ) =>
    withOriginals(
      extras,
      name,
      values,
      (from) => read(from, table),
      (value) => write(value, table),
    );
  const tagsOf = evidenceFinder(record),
    keysOf = (of: Evidence["of"], value: string) => table.keysOf(tagsOf(of, value));
  const date = (text: string | undefined) => isOwn || isIsoDate(text) ? text : undefined;
  const { dates, accessions, keywordIds = {}, proteinExistence = 0, references } = record;
  const { organelle, source: _, ...organism } = record.organism ?? { name: "", lineage: [] };
  const [description, flags] = names.splitFlags(record.description),
    sequence = record.sequence.toUpperCase();
  const { weight, checksum } = sumsOf(record);
  const existence = EXISTENCE_LEVELS[proteinExistence - 1];
  const [entryExtras, sequenceExtras] = ["entry", "sequence"].map((name) =>
    keptAttributes(extras, name)
  );

  const attributes = {
    dataset: isOwn && !record.namespace ? undefined : datasetOf(record),
    created: date(dates.created),
    modified: date(dates.updated),
    version: record.entryVersion?.toString(),
    ...entryExtras,
  };
  return serialize(
    element("entry", attributes, [
      (accessions.length > 0 || isOwn ? accessions : [record.name]).map((id) =>
        leaf("accession", id)
      ),
      leaf("name", record.name),
      all("protein", [description], names.readProtein, names.writeProtein),
      all(
        "gene",
        record.genes,
        names.readGene,
        (gene) => names.writeGene(gene, (name) => keysOf("gene", name)),
      ),
      all(
        "organism",
        record.organism ? [organism] : [],
        names.readOrganism,
        (one) => names.writeOrganism("organism", one, keysOf("taxon", String(one.taxonId))),
      ),
      all(
        "organismHost",
        record.hosts ?? [],
        names.readOrganism,
        (host) => names.writeOrganism("organismHost", host),
      ),
      all(
        "geneLocation",
        names.splitOrganelles(organelle),
        names.readOrganelle,
        names.writeOrganelle,
      ),
      all(
        "reference",
        references.map(({ number: _, ...rest }) => rest),
        readReference,
        writeReference,
      ).map((one, i) => {
        one.attributes.key = String(references[i].number ?? i + 1);
        return one;
      }),
      all("comment", record.comments, readComment, writeComment),
      all("dbReference", record.crossReferences, readLink, writeLink),
      existence && element("proteinExistence", { type: existence.toLowerCase() }),
      all("keyword", record.keywords, ({ text }) => text, (word) =>
        leaf("keyword", word, {
          id: Object.hasOwn(keywordIds, word) ? keywordIds[word] : "",
          evidence: keysOf("keyword", word),
        })),
      all("feature", uniprotFeatures(record), readFeature, writeFeature),
      table.elements,
      leaf("sequence", sequence, {
        length: String(record.length),
        mass: String(weight),
        checksum,
        modified: date(dates.sequenceUpdated),
        version: record.version?.toString(),
        ...flags,
        ...sequenceExtras,
      }),
      unknownElements(extras),
    ]),
    "",
  );
}

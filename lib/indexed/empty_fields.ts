import { matchNamespace } from "../../obda/file_names.ts";
import type { StoreWriter } from "../../obda/store_writer.ts";
import type { TaskOptions } from "../core/options.ts";
import type { KeyOptions } from "../formats/shared/keys/key_options.ts";

/** The namespace of each built-in field. A plug-in's own fields may go anywhere. */
const NAMESPACES = new Map(Object.entries({
  acc: "ACC",
  sv: "VERSION",
  des: "des",
  gene: "GENE",
  taxon: "TAXON",
  org: "TAXON",
  keyword: "KEYWORD",
  key: "KEYWORD",
  protein: "PROTEIN",
}));

/** Says which fields were asked for in vain, as `gene` is in FASTA whose headers have no `GN=`. */
export function warnOfEmptyFields(
  { count, secondaryNamespaces }: StoreWriter,
  location: string,
  { fields = [], onWarning }: TaskOptions & Pick<KeyOptions, "fields">,
): void {
  for (const field of count > 0 ? fields : []) {
    const namespace = NAMESPACES.get(field.toLowerCase());
    if (!namespace || matchNamespace(namespace, secondaryNamespaces)) continue;
    const message = `No entry has a key for the field ${field}, so ${location} has none`;
    onWarning?.({ code: "empty-field", message, path: location });
  }
}

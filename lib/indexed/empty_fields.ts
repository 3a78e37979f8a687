import { matchNamespace } from "../../obda/file_names.ts";
import type { StoreWriter } from "../../obda/store_writer.ts";
import type { TaskOptions } from "../core/options.ts";
import { keysIn } from "../formats/shared/keys/key_options.ts";

/** The optional fields whose keys go in a namespace of their own name. A plug-in's may go anywhere. */
const NAMED_ALIKE = ["des", "gene", "taxon", "keyword", "protein"];

/** Says which fields were asked for in vain, as `gene` is in FASTA whose headers have no `GN=`. */
export function warnOfEmptyFields(
  { settings, count, secondaryNamespaces }: StoreWriter,
  location: string,
  { onWarning }: TaskOptions,
): void {
  for (const field of count > 0 ? keysIn(settings.notes)?.fields ?? [] : []) {
    if (!NAMED_ALIKE.includes(field) || matchNamespace(field, secondaryNamespaces)) continue;
    const message = `No entry has a key for the field ${field}, so ${location} has none`;
    onWarning?.({ code: "empty-field", message, path: location });
  }
}

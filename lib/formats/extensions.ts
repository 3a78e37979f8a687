// The one table from file name extensions to formats.
import { withoutCompressedSuffix } from "../core/output_names.ts";
import { allFormats } from "./registry.ts";

/** The one format that is written, but that no scanner reads. */
const BAM = { name: "bam", extensions: ["bam"] };

/** The extension of a file name in lower case, without the dot and a suffix such as `.gz` after it. */
export function extensionOf(path: string): string | undefined {
  return /\.([\w-]+)$/.exec(withoutCompressedSuffix(path).toLowerCase())?.[1];
}

/** The format that a file name promises. None for `.dat` or `.xml`, which several formats have. */
export function formatNameOfPath(path: string): string | undefined {
  const extension = extensionOf(path) ?? "";
  return [...allFormats(), BAM].find(({ extensions }) => extensions?.includes(extension))
    ?.name;
}

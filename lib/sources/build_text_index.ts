import { ArgumentError, FormatError } from "../core/errors.ts";
import { LOCAL_PATH, locationOf } from "../core/locations.ts";
import { checkOptions, type Rule, TASK_RULES } from "../core/options.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import { FORMAT_RULES } from "../formats/registry.ts";
import { KEY_RULES } from "../formats/shared/keys/key_options.ts";
import { type FileIndexOptions, openFileIndex, planIndex } from "../indexed/file_index.ts";
import { CHECKPOINT_SPACING } from "../io/seekable.ts";
import type { BuildIndexOptions, BuiltIndex } from "./build_index.ts";

const RULES: Record<keyof BuildIndexOptions, Rule> = {
  ...FORMAT_RULES,
  idFormat: KEY_RULES.idFormat,
  fields: KEY_RULES.fields,
  indexDir: LOCAL_PATH,
  csi: "boolean",
  output: LOCAL_PATH,
  checkpointSpacing: CHECKPOINT_SPACING,
  ...TASK_RULES,
};

/** What `buildIndex` does for a file that is not BAM. */
export async function buildTextIndex(
  path: string,
  options: BuildIndexOptions,
): Promise<BuiltIndex> {
  checkOptions(options, RULES);
  const { csi, output, ...rest } = options;
  if (csi !== undefined) {
    throw new ArgumentError(`--${csi ? "csi" : "bai"} does not apply to a text file, only to BAM`);
  }
  if (output !== undefined) {
    throw new ArgumentError(
      `${path} is not BAM, so its index cannot be named ${locationOf(output)}. ` +
        "Several files make a database, which needs -o STORE",
    );
  }
  const { snapshot, format } = await indexText(path, { ...rest, build: "always" });
  using _snapshot = snapshot;
  return { indexFile: snapshot.location, entries: snapshot.count, format: format!.name };
}

async function indexText(path: string, options: FileIndexOptions): Promise<StoreReader> {
  if (!(await planIndex(path, options)).format.holdsAlignments) {
    return await openFileIndex(path, options);
  }
  const { openSamIndex } = await import("../alignments/sam_file.ts");
  try {
    return await openSamIndex(path, options);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    // Fetching by name asks less of a record than a region query does.
    const reader = await openFileIndex(path, options);
    const message = `the index cannot serve region queries. ${error.message}`;
    options.onWarning?.({ code: "no-positions", message, path });
    return reader;
  }
}

// The DB definition with which EMBOSS opens a store.
import { basename, dirname } from "node:path";
import { findDataFile } from "../../../obda/data_files.ts";
import { INVENTED_NAMESPACE } from "../../../obda/file_names.ts";
import { ArgumentError, quote } from "../../core/errors.ts";
import { resolvePath } from "../../core/files.ts";
import { isUrl } from "../../core/locations.ts";
import type { IndexStore } from "../../entries/index_store.ts";
import { readerOver } from "../../entries/reader_over.ts";
import { readHead } from "../../entries/scan_data_file.ts";
import { LayoutStore } from "../layout_store.ts";
import { FIELD_NAMES } from "./fields.ts";

/** The secondary namespaces of an OBDA store that EMBOSS can search, and its names for them. */
const OBDA_FIELDS = new Map([["ID", "id"], ["ACC", "acc"], ["seqvn", "sv"], ["des", "des"]]);

export async function dbDefinition(store: IndexStore, dataDir?: string): Promise<string> {
  const { location, config } = store;
  const refuse = (cause: string) => new ArgumentError(`EMBOSS cannot read ${location}: ${cause}`);
  if (isUrl(store.address)) throw refuse("it is not a local store");
  if (config.files.some((file) => file.compressed)) throw refuse("its data is compressed");
  const { data, format } = await readerOver(store, { dataDir });
  const paths = config.files.map((file, id) =>
    findDataFile(file, location, dataDir) ?? data.path(id)
  );
  const embossFormat = format?.embossName;
  if (!embossFormat) throw refuse("its data is not FASTA, FASTQ, UniProt, EMBL or GenBank");
  const alphabet = config.alphabet ??
    (paths[0] && format!.alphabet?.((await readHead(paths[0])).head));

  const name = store.name.replace(/\W/g, "_").replace(/^(?![A-Za-z].)/, "db");
  const attributes = {
    type: alphabet === "protein" ? "P" : "N",
    format: embossFormat,
    ...access(store, name, paths),
  };
  const lines = Object.entries(attributes).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (/["\p{Cc}]/u.test(value)) throw refuse(`a definition cannot hold ${quote(value)}`);
    return [`  ${key}: ${/^[\w/.-]+$/.test(value) ? value : `"${value}"`}\n`];
  });
  return `DB ${name} [\n${lines.join("")}]\n`;
}

function access(
  store: IndexStore,
  name: string,
  paths: string[],
): Record<string, string | undefined> {
  const index = store instanceof LayoutStore ? store.index : undefined,
    path = resolvePath(store.location);
  // EMBOSS reads neither BioJava's layout nor numbered entries, but can search the data itself.
  if (index?.layout === "tab" || store.config.primaryNamespace === INVENTED_NAMESPACE) {
    return direct(paths);
  }
  const fields = index
    ? FIELD_NAMES.filter((field) => index.fields.has(field))
    : store.namespaces.flatMap((namespace, i) => i === 0 ? "id" : OBDA_FIELDS.get(namespace) ?? []);
  const listed = {
    fields: fields.join(" "),
    hasaccession: fields.includes("acc") ? undefined : "N",
  };
  if (!index) return { method: "obda", directory: path, ...listed };
  const directory = index.dataFolder ?? dirname(paths[0] ?? path);
  if (index.layout === "cdrom") {
    return { method: "emblcd", directory, indexdirectory: path, ...listed };
  }
  const dbalias = index.name === name ? undefined : index.name;
  return { method: "emboss", directory, indexdirectory: dirname(path), dbalias, ...listed };
}

function direct(paths: string[]): Record<string, string> {
  const directory = dirname(paths[0] ?? ".");
  const stray = paths.find((path) => dirname(path) !== directory || /[\s*?]/.test(basename(path)));
  if (!stray) {
    return {
      method: "direct",
      directory,
      file: paths.map((path) => basename(path)).join(" "),
    };
  }
  throw new ArgumentError(
    `EMBOSS can read this store's data only from one folder and under plain names, unlike ${stray}. ` +
      'Build an index for it with "flatdex index --layout emboss"',
  );
}

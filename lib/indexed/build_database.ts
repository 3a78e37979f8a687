// Builds a new database, in any layout.
import type { Manifest } from "../../obda/config.ts";
import { distinctFiles } from "../../obda/edit_store.ts";
import { KEY_NAMESPACE } from "../../obda/file_names.ts";
import { checkReplaceable, occupant, StoreLock } from "../../obda/store_folder.ts";
import { type StoreSettings, StoreWriter } from "../../obda/store_writer.ts";
import { decodeText } from "../core/bytes.ts";
import { ArgumentError, quote } from "../core/errors.ts";
import { isLink, statIfPresent } from "../core/files.ts";
import { isUrl } from "../core/locations.ts";
import {
  brokenPromise,
  checkCompressionName,
  checkTextName,
  isCompressedName,
} from "../core/output_names.ts";
import { targetOf } from "../core/output_paths.ts";
import type { WritableLayout } from "../entries/layout.ts";
import { readHead } from "../entries/scan_data_file.ts";
import { type KeyOptions, keysIn, settleKeys } from "../formats/shared/keys/key_options.ts";
import type { EmbossSettings } from "../layouts/emboss/emboss_writer.ts";
import { finishInstall } from "../layouts/install.ts";
import { recognise } from "../layouts/recognise.ts";
import { warnOfEmptyFields } from "./empty_fields.ts";
import { type FileOptions, fill, withLineNumbers } from "./fill_store.ts";
import { openStore } from "./open_store.ts";
import { warnOfPeerLimits } from "./peer_limits.ts";

export type { FileOptions, IdMaker } from "./fill_store.ts";

export interface BuildOptions extends FileOptions, KeyOptions {
  name?: string;
  overwrite?: boolean;
  add?: boolean;
  layout?: WritableLayout;
  emboss?: EmbossSettings;
}

export const loadEmboss = async () =>
  (await import("../layouts/emboss/emboss_writer.ts")).EmbossWriter;
const loadTab = async () => (await import("../layouts/tab/tab_writer.ts")).TabWriter;

/** Returns the location to open it by. */
export async function createDatabase(
  location: string,
  paths: string[],
  options: BuildOptions,
): Promise<string> {
  const layout = options.layout?.toLowerCase() as WritableLayout | undefined ??
    (location.endsWith(".ent") ? "emboss" : "obda");
  if (layout === "emboss") location = location.replace(/(\.ent)?$/, ".ent");
  // A link to a store that is yet to be made is followed, as the shell would.
  if (isLink(location) && !statIfPresent(location)) location = targetOf(location);
  checkFitsLayout(layout, location, options);
  if (layout === "tab") checkStoreFileName(location);
  if (options.part) checkFitsPart(layout, paths, options);
  const check = layout === "obda"
    ? checkReplaceable
    : (await (layout === "emboss" ? loadEmboss() : loadTab())).checkReplaceable;
  check(location, options.overwrite);
  checkLocal(paths);
  if (paths.length > 0) await readHead(paths[0]); // Fails before any folder is made.
  using lock = await StoreLock.acquire(location, options);
  finishInstall(lock);
  check(location, options.overwrite);
  const keys = settleKeys(options);
  await build(lock, location, distinctFiles(paths), keys ? { keys } : {}, { ...options, layout });
  return location;
}

/** Whether `add` is set and a store is there. The options may repeat its own, but not change them. */
export async function isAddingTo(location: string, options: BuildOptions): Promise<boolean> {
  if (options.add && options.part) throw new ArgumentError("--part (part) does not go with --add");
  if (!options.add || (!recognise(location) && occupant(location) === "nothing")) return false;
  if (options.name !== undefined || options.overwrite) {
    const flag = options.overwrite ? "--overwrite" : "--name";
    throw new ArgumentError(`${flag} does not apply when adding to a store`);
  }
  using store = await openStore(location, options);
  const recorded = keysIn(store.config.manifest?.notes), layout = store.layout ?? "obda";
  const asked = settleKeys({
    idFormat: options.idFormat ?? recorded?.idFormat,
    fields: options.fields ?? recorded?.fields,
    upperCaseKeys: options.upperCaseKeys ?? recorded?.upperCaseKeys,
  });
  const isSame = JSON.stringify(asked) === JSON.stringify(recorded);
  if (isSame && (options.layout?.toLowerCase() ?? layout) === layout) return true;
  const built = JSON.stringify({ layout, ...recorded });
  throw new ArgumentError(`--add cannot change how ${location} was built: ${built}`);
}

function checkStoreFileName(path: string): void {
  checkCompressionName(path);
  checkTextName(path);
  if (isCompressedName(path)) throw brokenPromise(path, "gzip", "but a store is not compressed");
}

function checkFitsPart(layout: WritableLayout, paths: string[], options: BuildOptions): void {
  const cause = paths.length !== 1
    ? "takes one file"
    : layout !== "obda"
    ? "is for OBDA stores"
    : options.upperCaseKeys && "does not go with --upper-case-keys (upperCaseKeys)";
  if (cause) throw new ArgumentError(`--part (part) ${cause}`);
}

function checkFitsLayout(layout: WritableLayout, location: string, options: BuildOptions): void {
  const { upperCaseKeys, fields = [], name } = options;
  const cause = layout !== "obda" && upperCaseKeys
    ? "--upper-case-keys (upperCaseKeys) is for OBDA stores"
    : layout === "tab" && fields.some((field) => field.toLowerCase() !== "id")
    ? "a TabIndexStore has no field but id"
    : layout === "emboss" && (name !== undefined || /(^|[/\\])\.ent$/.test(location)) &&
      "an EMBOSS index is named by its file, as in FOLDER/NAME.ent";
  if (cause) throw new ArgumentError(`Cannot write the index ${location}: ${cause}`);
}

export async function build(
  lock: StoreLock,
  location: string,
  paths: string[],
  notes: Manifest["notes"],
  options: BuildOptions & { layout: WritableLayout },
): Promise<void> {
  const { layout, name } = options;
  const settings: StoreSettings = { name, primaryNamespace: KEY_NAMESPACE, notes };
  if (layout !== "obda") {
    using writer = layout === "emboss"
      ? await (await loadEmboss()).create(lock, settings, paths, options.emboss)
      : await (await loadTab()).create(lock, settings);
    await fill(writer, settings, paths, options, layout);
    return await writer.commit(options).catch(withLineNumbers);
  }
  using writer = await StoreWriter.create(lock, settings);
  if (keysIn(notes)?.upperCaseKeys) {
    const { UpperCaseCopies } = await import("./upper_case_copies.ts");
    using copies = new UpperCaseCopies(writer, lock.scratch);
    await fill(copies, settings, paths, options);
    const shared = await copies.addCopies(options.signal);
    const message = shared &&
      `EMBOSS finds only one of the ids that it reads as ${quote(decodeText(shared))}`;
    if (message) options.onWarning?.({ code: "peer-case", message, path: location });
  } else await fill(writer, settings, paths, options);
  await writer.commit(options).catch(withLineNumbers);
  warnOfPeerLimits(writer, location, paths.length, options);
  warnOfEmptyFields(writer, location, options);
}

export function checkLocal(paths: string[]): void {
  if (paths.some(isUrl)) throw new ArgumentError("Only local files can be indexed");
}

// Puts data files into a database: a new one, or one that exists.
import { applyEdit, type BioStore } from "../../obda/bio_store.ts";
import { distinctFiles } from "../../obda/edit_store.ts";
import { ArgumentError, DuplicateKeyError, quote, StaleIndexError } from "../../obda/errors.ts";
import { isUrl, statIfPresent } from "../../obda/files.ts";
import { checkValue, type TaskOptions } from "../../obda/options.ts";
import { checkReplaceable, StoreLock } from "../../obda/store_folder.ts";
import { StoreWriter } from "../../obda/store_writer.ts";
import type { Format } from "../formats/interpreter.ts";
import { parseSequence } from "../formats/parse_entry.ts";
import {
  checkContent,
  choiceIn,
  chooseFormat,
  formatFor,
  knownName,
  sameChoice,
} from "../formats/registry.ts";
import type { FormatOptions } from "../formats/registry.ts";
import { lineAtOffset, readHead } from "./data_file.ts";
import { atLocation, DataSet } from "./data_set.ts";
import { indexFile, type Naming } from "./index_file.ts";
import { KEY_NAMESPACE } from "./store_reader.ts";

/**
 * Makes each record's id: its `name`; its `urn`, which is `urn:sequence/FORMAT:` and the first
 * accession or else the name; or what your function returns for the parsed record.
 */
// deno-lint-ignore no-explicit-any -- a format of the user's own has records of its own type
export type IdMaker<Parsed = any> = "name" | "urn" | ((record: Parsed) => string);

export interface FileOptions extends FormatOptions, TaskOptions {
  idMaker?: IdMaker;
  dataDir?: string;
}

export async function createDatabase(
  location: string,
  paths: string[],
  options: FileOptions & { name?: string; overwrite?: boolean },
): Promise<void> {
  checkReplaceable(location, options.overwrite);
  checkLocal(paths);
  if (paths.length > 0) await readHead(paths[0]); // Fails before any folder is made.
  using lock = await StoreLock.acquire(location, options);
  checkReplaceable(location, options.overwrite);
  const settings = { name: options.name, primaryNamespace: KEY_NAMESPACE };
  using writer = await StoreWriter.create(lock, settings);
  await fill(writer, distinctFiles(paths), options);
  await writer.commit(options).catch(withLineNumbers);
  warnOfPeerLimits(writer, location, paths.length, options);
}

export async function addToDatabase(
  store: BioStore,
  paths: string[],
  options: FileOptions,
): Promise<void> {
  checkLocal(paths);
  let added = 0;
  await applyEdit(store, {
    add: paths,
    dataDir: options.dataDir,
    async isCurrent(path, listed) {
      // A new date is worth recording even if the content is the same: it spares later checks.
      if (statIfPresent(path)?.mtime?.getTime() !== listed.mtime) return false;
      try {
        await new DataSet(store, [listed], atLocation(path)).check("whole", options.signal);
        return true;
      } catch (error) {
        if (error instanceof StaleIndexError) return false;
        throw error;
      }
    },
    fill: (writer, paths) => (added = paths.length, fill(writer, paths, options)),
    done: (writer) => warnOfPeerLimits(writer, store.location, added, options),
  }, options).catch(withLineNumbers);
}

function checkLocal(paths: string[]): void {
  if (paths.some(isUrl)) throw new ArgumentError("Only local files can be indexed");
}

async function fill(writer: StoreWriter, paths: string[], options: FileOptions): Promise<void> {
  const { settings } = writer;
  const declared = settings.format && (knownName(settings.format) ?? settings.format);
  const recorded = choiceIn(settings) ?? (declared ? { name: declared } : undefined);
  const first = paths.length > 0 ? await readHead(paths[0]) : undefined;
  const choice = chooseFormat(options, recorded, first);
  if (!choice) return;
  const format = formatFor(choice, options.format);
  if (recorded && writer.files.length > 0 && !sameChoice(chooseFormat({}, recorded)!, choice)) {
    throw new ArgumentError(
      `Cannot add ${paths[0]}: all files of a database share one format and one set of options, ` +
        `and this one has ${JSON.stringify(recorded)}`,
    );
  }
  const naming = namingFor(format, options.idMaker, writer.files[0]?.ids);
  settings.format = format.obdaName ?? format.name;
  settings.notes = { ...settings.notes, format: choice };

  const sizes = paths.map((path) => statIfPresent(path)?.size ?? 0);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  let before = 0;
  for (const [i, path] of paths.entries()) {
    const { head } = await readHead(path);
    checkContent(format, path, head);
    const alphabet = format.alphabet?.(head);
    if (settings.alphabet && alphabet && alphabet !== settings.alphabet) {
      const message =
        `${path} looks like ${alphabet} and an earlier file like ${settings.alphabet}. ` +
        "BioJava reads a whole store in one alphabet";
      options.onWarning?.({ code: "peer-alphabet", message, path });
    }
    if (!settings.alphabet || alphabet === "protein") settings.alphabet = alphabet;
    await indexFile(writer, path, format, naming, {
      ...options,
      onProgress: ({ done }) => options.onProgress?.({ phase: "scan", done: before + done, total }),
    });
    before += sizes[i];
  }
}

function namingFor(format: Format, idMaker: IdMaker | undefined, used: string | undefined): Naming {
  const asked = typeof idMaker === "function" ? "custom" : idMaker?.toLowerCase();
  const kind = asked ?? used ?? "name";
  if ((used !== undefined && kind !== used) || (kind === "custom" && asked === undefined)) {
    const maker = used === "custom" ? "a function" : quote(used!);
    throw new ArgumentError(`This database's ids are made by ${maker}; give that as idMaker`);
  }
  if (kind === "name") return { kind };
  const make = typeof idMaker === "function" ? idMaker : (record: unknown) => {
    const { name, accessions } = Object(record);
    checkValue('For idMaker "urn", the name of a record', name, "string");
    return `urn:sequence/${format.name}:${accessions?.[0] ?? name}`;
  };
  return {
    kind: kind === "urn" ? kind : "custom",
    idOf(text) {
      const id = make(parseSequence(format, text));
      checkValue("its id", id, ["a non-empty string", (v) => typeof v === "string" && v !== ""]);
      return id;
    },
  };
}

async function withLineNumbers(error: unknown): Promise<never> {
  if (!(error instanceof DuplicateKeyError)) throw error;
  const [first, second] = await Promise.all(error.places.map(async (place) => ({
    ...place,
    line: await lineAtOffset(place.path!, place.offset!).catch(() => undefined),
  })));
  throw new DuplicateKeyError(error.record!, first, second);
}

function warnOfPeerLimits(
  { files, prefixOfAnother, lowerCaseTarget }: StoreWriter,
  location: string,
  added: number,
  { onWarning }: TaskOptions,
): void {
  if (added === 0) return;
  const { path } = files.slice(-added).find((file) => /[\p{Cc} ]/u.test(file.path)) ?? {};
  if (path !== undefined) {
    const cause = /\p{Cc}/u.test(path)
      ? "Other OBDA readers cannot open a path with a tab or line end"
      : "EMBOSS cannot open a path with a space";
    onWarning?.({ code: "peer-path", message: `${cause}: ${quote(path)}`, path });
  }
  const packed = files.slice(-added).find((file) => file.compressed)?.path;
  if (packed !== undefined) {
    const message = `Other OBDA readers cannot open a compressed file: ${quote(packed)}`;
    onWarning?.({ code: "peer-compressed", message, path: packed });
  }
  if (lowerCaseTarget !== undefined) {
    const message =
      `EMBOSS cannot find ids with lower-case letters, such as ${quote(lowerCaseTarget)}, ` +
      "and may return the wrong entry for their accessions";
    onWarning?.({ code: "peer-case", message, path: location, record: lowerCaseTarget });
  }
  if (prefixOfAnother !== undefined) {
    const message = `Another id begins with ${quote(prefixOfAnother)}. BioJava matches ids by ` +
      "prefix, so it may return the wrong one of the two unless its query ends in a tab";
    onWarning?.({ code: "peer-prefix", message, path: location, record: prefixOfAnother });
  }
}

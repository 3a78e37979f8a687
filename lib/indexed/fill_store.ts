// Scans data files into a store that is being written, in any layout.
import type { PartNumber } from "../../obda/config.ts";
import type { StoreSettings } from "../../obda/store_writer.ts";
import { ArgumentError, DuplicateKeyError, quote } from "../core/errors.ts";
import { LocalFile, statIfPresent } from "../core/files.ts";
import { checkValue } from "../core/options.ts";
import { type EntryWriter, indexFile, type Naming } from "../entries/add_entries.ts";
import type { WritableLayout } from "../entries/layout.ts";
import { isCompressed, lineAtOffset, readHead } from "../entries/scan_data_file.ts";
import type { Format } from "../formats/interpreter.ts";
import { parseSequence } from "../formats/parse_entry.ts";
import {
  checkContent,
  choiceIn,
  chooseFormat,
  formatFor,
  knownName,
  namesOfFormats,
  sameChoice,
} from "../formats/registry.ts";
import type { FormatOptions } from "../formats/registry.ts";
import { checkKeysFit, keysIn } from "../formats/shared/keys/key_options.ts";
import { withKeys } from "../formats/shared/keys/keyed_format.ts";
import type { CheckpointOptions } from "../io/seekable.ts";

/**
 * Makes each record's id: its `name`; its `urn`, which is `urn:sequence/FORMAT:` and the first
 * accession or else the name; or what your function returns for the parsed record.
 */
// deno-lint-ignore no-explicit-any -- a format of the user's own has records of its own type
export type IdMaker<Parsed = any> = "name" | "urn" | ((record: Parsed) => string);

export interface FileOptions extends FormatOptions, CheckpointOptions {
  idMaker?: IdMaker;
  dataDir?: string;
  part?: PartNumber;
}

const FITS_LAYOUT: Record<WritableLayout, (format: Format) => boolean> = {
  obda: () => true,
  emboss: (format) => format.embossName !== undefined,
  tab: (format) => format.fitsTabLayout === true,
};

export async function fill(
  writer: EntryWriter,
  settings: StoreSettings,
  paths: string[],
  options: FileOptions,
  layout: WritableLayout = "obda",
): Promise<void> {
  const declared = settings.format && (knownName(settings.format) ?? settings.format);
  const recorded = choiceIn(settings, settings.name ?? "being extended") ??
    (declared ? { name: declared } : undefined);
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
  const keys = keysIn(settings.notes);
  checkKeysFit(format, keys);
  if (naming.kind !== "name" && (layout !== "obda" || keys?.idFormat)) {
    throw new ArgumentError("idMaker goes neither with idFormat nor with a layout other than obda");
  }
  if (layout === "emboss" && keys?.idFormat === "header") {
    throw new ArgumentError("The emboss layout has no place for whole headers as ids");
  }
  if (!FITS_LAYOUT[layout](format)) {
    const formats = namesOfFormats(FITS_LAYOUT[layout]);
    throw new ArgumentError(`The ${layout} layout is for ${formats}, not for ${format.name}`);
  }
  if ("idOf" in naming) await format.load?.();
  const keyed = withKeys(format, keys, layout === "emboss");
  settings.format = format.obdaName ?? format.name;
  settings.notes = { ...settings.notes, format: choice };

  const sizes = paths.map((path) => statIfPresent(path)?.size ?? 0);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  let before = 0;
  for (const [i, path] of paths.entries()) {
    const { head } = await readHead(path);
    checkContent(format, path, head);
    if (layout !== "obda") await refuseCompressed(path, layout);
    const alphabet = format.alphabet?.(head);
    if (settings.alphabet && alphabet && alphabet !== settings.alphabet) {
      const message =
        `${path} looks like ${alphabet} and an earlier file like ${settings.alphabet}. ` +
        "BioJava reads a whole store in one alphabet";
      options.onWarning?.({ code: "peer-alphabet", message, path });
    }
    if (!settings.alphabet || alphabet === "protein") settings.alphabet = alphabet;
    await indexFile(writer, path, keyed, naming, {
      ...options,
      recipe: { choice, keys },
      onProgress: ({ done, total: size }) =>
        options.onProgress?.({
          phase: "scan",
          done: before + (size ? Math.round(done * sizes[i] / size) : done),
          total,
          path,
        }),
    });
    before += sizes[i];
  }
}

async function refuseCompressed(path: string, layout: WritableLayout): Promise<void> {
  using file = new LocalFile(path);
  if (!await isCompressed(file)) return;
  const cause = `the ${layout} layout has no place for a compressed file. Decompress it first`;
  throw new ArgumentError(`Cannot index ${path}: ${cause}`, { path });
}

function namingFor(format: Format, idMaker: IdMaker | undefined, used: string | undefined): Naming {
  if (used !== undefined && !["name", "urn", "custom"].includes(used)) {
    throw new ArgumentError(`This database's ids are made in an unknown way, ${quote(used)}`);
  }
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

export async function withLineNumbers(error: unknown): Promise<never> {
  if (!(error instanceof DuplicateKeyError)) throw error;
  const [first, second] = await Promise.all(error.places.map(async (place) => ({
    ...place,
    line: await lineAtOffset(place.path!, place.offset!).catch(() => undefined),
  })));
  throw new DuplicateKeyError(error.record!, first, second);
}

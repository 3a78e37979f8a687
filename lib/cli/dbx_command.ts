// What dbxfasta and dbxflat share.
import { basename, join } from "node:path";
import { encodeText } from "../core/bytes.ts";
import { IoError, quote } from "../core/errors.ts";
import { listFolder, statIfPresent } from "../core/files.ts";
import { type BuildOptions, createDatabase } from "../indexed/build_database.ts";
import { entryCount } from "../entries/index_store.ts";
import { keyFilter } from "../entries/key_filter.ts";
import { openStore } from "../indexed/open_store.ts";
import { dbDefinition } from "../layouts/emboss/db_definition.ts";
import { Definitions } from "../layouts/emboss/definitions.ts";
import type { EmbossSettings } from "../layouts/emboss/emboss_writer.ts";
import { DEFAULT_DATE, DEFAULT_RELEASE, treePaths } from "../layouts/emboss/entry_list.ts";
import { EMBOSS_FIELDS, type EmbossField } from "../layouts/emboss/fields.ts";
import type { Arguments, Command, Option } from "./command.ts";
import { openOutputOption } from "./output_option.ts";
import { respellQualifiers } from "./qualifiers.ts";
import { plural, printText, type Terminal } from "./terminal.ts";

export interface DbxProgram {
  name: string;
  /** What it indexes, for the help. */
  files: string;
  /** What each value of `-idformat` means. The first is the default. */
  idFormats: Record<string, Pick<BuildOptions, "format" | "idFormat">>;
  filenames: string;
  fields: EmbossField[];
}

export function dbxCommand(program: DbxProgram): Command {
  const { name, idFormats, filenames, fields } = program, formats = Object.keys(idFormats);
  const options: Record<string, Option> = {
    dbname: { value: "NAME", help: "The base name of the index files" },
    dbresource: { value: "NAME", help: "The RES definition that gives key lengths and page sizes" },
    idformat: { value: "NAME", help: `${formats.join(", ")} (default: ${formats[0]})` },
    directory: { value: "DIR", help: "Where the data files are (default: .)" },
    filenames: { value: "PATTERNS", help: `Which of them to index (default: ${filenames})` },
    exclude: { value: "PATTERNS", help: "Which to leave out" },
    fields: { value: "LIST", help: `From ${fields.join(", ")} (default: id,acc)` },
    compressed: { help: "Leave the padding out of pages (the default)" },
    nocompressed: { help: "Pad each page to its full size" },
    release: { value: "TEXT", help: `The release to record (default: ${DEFAULT_RELEASE})` },
    date: { value: "DD/MM/YY", help: `The date to record (default: ${DEFAULT_DATE})` },
    indexoutdir: { value: "DIR", help: "Where the index goes (default: .)" },
    outfile: { value: "FILE", help: `The log (default: outfile.${name})` },
    embossrc: { value: "FILE", help: "Also read definitions from this file" },
    auto: { help: "Accepted; flatdex never prompts" },
    stdout: { help: "Write the log to standard output" },
    filter: { help: "The same as -stdout" },
    statistics: { help: "Accepted; there is no page cache to report on" },
  };
  return {
    usage: [`${name} -dbname NAME -dbresource NAME [QUALIFIERS]`],
    about: `Builds EMBOSS's B+tree index of ${program.files}.
It has the qualifiers and defaults of EMBOSS's ${name}, and prints the DB definition that
belongs in .embossrc. Resources are looked up in emboss.standard, emboss.default,
$EMBOSSRC/.embossrc and ~/.embossrc.`,
    options,
    examples: [`flatdex ${name} -auto -dbname mydb -dbresource dbxresource -directory data`],
    respell: (args) => respellQualifiers(args, options),
    run: (args, terminal) => run(program, args, terminal),
  };
}

async function run(program: DbxProgram, args: Arguments, terminal: Terminal): Promise<number> {
  const [dbname, resource] = parameters(args);
  const formats = Object.keys(program.idFormats);
  const idformat = choose(args, "idformat", args.text("idformat") ?? formats[0], formats);
  const asked =
    (args.text("fields") ?? "id,acc").match(/[^\s,][^,]*/g)?.map((field) => field.trim()) ?? [];
  if (asked.length === 0) args.fail("-fields names no field");
  const chosen = asked.flatMap((field) =>
    field === "*" ? program.fields : choose(args, "fields", field, program.fields)
  );
  // A tree of words leads to ids, and is of no use without theirs.
  if (chosen.some((field) => EMBOSS_FIELDS[field].isKeyword)) chosen.push("id");
  const trees = program.fields.filter((field) => chosen.includes(field));
  const release = args.text("release") ?? DEFAULT_RELEASE, date = args.text("date") ?? DEFAULT_DATE;
  if (!/^\P{Cc}{0,9}$/u.test(release)) args.fail("-release takes up to 9 characters");
  if (!/^(\d{1,4}\P{Cc}\d{1,2}\P{Cc}\d{1,4})?$/u.test(date)) {
    args.fail("-date must be like 31/12/26");
  }
  const sizes = new Definitions(args.text("embossrc")).sizesIn(resource);
  const directory = args.text("directory") ?? ".", indexFolder = args.text("indexoutdir") ?? ".";
  if (!statIfPresent(indexFolder)?.isDirectory) {
    throw new IoError(`Cannot write the index in ${indexFolder}: there is no such folder`, {
      path: indexFolder,
    });
  }
  const paths = dataFiles(
    directory,
    args.text("filenames") ?? program.filenames,
    args.text("exclude") ?? "",
  );
  const location = join(indexFolder, `${dbname}.ent`);

  const lines = [
    `Processing directory: ${directory}`,
    ...paths.map((path) => `Processing file: ${basename(path)}`),
  ];
  const emboss: EmbossSettings = {
    ...{ trees, sizes, directory, release, date },
    compressed: !args.flag("nocompressed"),
    keepsOtherTrees: true,
    onTree(field, { shape, longest, cut }, keys) {
      const verdict = cut === 0 ? "OK" : `truncated ${plural(cut, "term")}`;
      lines.push(
        `Field ${field} ${field}len ${shape.keyLimit} ${verdict}. ${
          plural(keys, "key")
        }; the longest term had ${longest} characters.`,
      );
    },
  };
  const logName = args.text("outfile") ??
    (args.flag("stdout") || args.flag("filter") ? "stdout" : `outfile.${program.name}`);
  args.add("outfile", { stdout: "-", stderr: "/dev/stderr" }[logName] ?? logName);
  const indexFiles = trees.flatMap((field) => treePaths(location, EMBOSS_FIELDS[field].extension));
  await using log = await openOutputOption(
    args,
    terminal,
    [...paths, location, ...indexFiles],
    "outfile",
  );
  terminal.cleanUpOnSignal();
  const keys = { ...program.idFormats[idformat], fields: trees };
  await createDatabase(location, paths, { ...keys, ...terminal.task, emboss, overwrite: true });

  using store = await openStore(location, {});
  const entries = entryCount(store);
  lines.splice(1 + paths.length, 0, `entries: ${entries}`);
  await log.write(encodeText(`${lines.join("\n")}\n`));
  await log.finish();
  terminal.note(
    `${location} has ${plural(entries, "entry", "entries")} from ${plural(paths.length, "file")}`,
  );
  return await printText(await dbDefinition(store));
}

/** As in EMBOSS, the two names may also be given without their qualifiers. */
function parameters(args: Arguments): string[] {
  const unnamed = [...args.positionals];
  const names = ["dbname", "dbresource"].map((qualifier) => {
    const name = args.text(qualifier) ?? unnamed.shift() ?? args.fail(`-${qualifier} is missing`);
    if (/^\w[\w.-]*$/.test(name)) return name;
    args.fail(`-${qualifier} must be made of letters, digits and underscores, not ${quote(name)}`);
  });
  if (unnamed.length > 0) args.fail(`${quote(unnamed[0])} is one too many`);
  return names;
}

/** EMBOSS also takes the beginning of a menu item's description. */
const TITLES: Record<string, string | undefined> = {
  SWISS: "swiss-prot",
  GB: "genbank",
  acc: "accession number",
  sv: "sequence version and gi",
  des: "description",
  key: "keywords",
  org: "taxonomy",
};

/** A value from a menu, in any case, by any unambiguous beginning. */
function choose<T extends string>(args: Arguments, qualifier: string, typed: string, menu: T[]): T {
  const lower = typed.toLowerCase(), exact = menu.find((value) => value.toLowerCase() === lower);
  const fitting = menu.filter((value) => value.toLowerCase().startsWith(lower));
  if (exact || fitting.length === 1) return exact ?? fitting[0];
  const titled = menu.filter((value) => TITLES[value]?.startsWith(lower));
  if (fitting.length === 0 && titled.length === 1) return titled[0];
  args.fail(`-${qualifier} takes ${menu.join(", ")}, not ${quote(typed)}`);
}

function dataFiles(directory: string, include: string, exclude: string): string[] {
  const names = listFolder(directory).sort();
  const matching = (patterns: string) =>
    new Set(patterns.split(/[\s,]+/).flatMap((pattern) => keyFilter({ pattern }).apply(names)));
  const wanted = matching(include), unwanted = matching(exclude);
  const paths = names.filter((name) => wanted.has(name) && !unwanted.has(name))
    .map((name) => join(directory, name)).filter((path) => !statIfPresent(path)?.isDirectory);
  if (paths.length > 0) return paths;
  const but = exclude && ` and not ${quote(exclude)}`;
  throw new IoError(`No file in ${directory} matches ${quote(include)}${but}`, { path: directory });
}

// What dbxfasta and dbxflat share.
import { quote } from "../core/errors.ts";
import { buildEmbossIndex, type EmbossIndexOptions } from "../indexed/emboss_index.ts";
import type { EmbossField } from "../layouts/emboss/fields.ts";
import type { Arguments, Command, Option } from "./command.ts";
import { respellQualifiers } from "./qualifiers.ts";
import { plural, printText, type Terminal } from "./terminal.ts";

export interface DbxProgram {
  name: string;
  /** What it indexes, for the help. */
  files: string;
  /** What each value of `-idformat` means. The first is the default. */
  idFormats: Record<string, Pick<EmbossIndexOptions, "format" | "idFormat">>;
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
    release: { value: "TEXT", help: "The release to record (default: 0.0)" },
    date: { value: "DD/MM/YY", help: "The date to record (default: 00/00/00)" },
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
  const fields = asked.flatMap((field) =>
    field === "*" ? program.fields : choose(args, "fields", field, program.fields)
  );
  const log = args.text("outfile") ??
    (args.flag("stdout") || args.flag("filter") ? "stdout" : `outfile.${program.name}`);
  terminal.cleanUpOnSignal();
  const filenames = args.text("filenames") ?? program.filenames;
  const { location, entries, files, definition } = await buildEmbossIndex(dbname, filenames, {
    ...program.idFormats[idformat],
    ...terminal.task,
    resource,
    fields,
    embossrc: args.text("embossrc"),
    directory: args.text("directory"),
    exclude: args.text("exclude"),
    compressed: !args.flag("nocompressed"),
    release: args.text("release"),
    date: args.text("date"),
    indexDir: args.text("indexoutdir"),
    log: log === "stdout" ? "-" : log === "stderr" ? "/dev/stderr" : log,
  });
  terminal.note(
    `${location} has ${plural(entries, "entry", "entries")} from ${plural(files, "file")}`,
  );
  return await printText(definition);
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

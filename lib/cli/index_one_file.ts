import { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import type { Arguments, Command } from "./command.ts";
import { formatOptions } from "./source.ts";
import { plural, type Terminal } from "./terminal.ts";

export const ONE_FILE_OPTIONS: Command["options"] = {};

export async function indexOneFile(
  paths: string[],
  args: Arguments,
  terminal: Terminal,
): Promise<void> {
  if (paths.length > 1) args.fail("Several files make a database, which needs -o STORE");
  args.refuse(["add", "name", "overwrite"], "without -o STORE");
  await using file = await BioIndexedFile.open(paths[0], {
    ...formatOptions(args),
    ...terminal.task,
    indexDir: args.text("index-dir"),
    build: "always",
  });
  const entries = plural(file.numEntries, "entry", "entries");
  terminal.note(`${file.indexFile} has ${entries} (${file.fileFormat})`);
}

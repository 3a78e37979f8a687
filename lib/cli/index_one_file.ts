import { FormatError } from "../core/errors.ts";
import { isUrl } from "../core/files.ts";
import { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import { planIndex } from "../indexed/file_index.ts";
import { holdsBam } from "../io/holds_bam.ts";
import type { KeyOptions } from "../formats/shared/keys/key_options.ts";
import type { Arguments, Command } from "./command.ts";
import { FORMAT_OPTIONS, formatOptions } from "./source.ts";
import { plural, type Terminal } from "./terminal.ts";

export const ONE_FILE_OPTIONS: Command["options"] = {
  csi: { help: "BAM: write FILE.csi, not FILE.bai (default for references over 512 Mb)" },
};

export function keyOptions(args: Arguments): Pick<KeyOptions, "idFormat" | "fields"> {
  return {
    idFormat: args.text("id-format"),
    fields: args.flag("fields")
      ? args.all("fields").join().split(/[\s,]+/).filter((name) => name)
      : undefined,
  } as KeyOptions;
}

export async function indexOneFile(
  paths: string[],
  args: Arguments,
  terminal: Terminal,
): Promise<void> {
  if (paths.length > 1) args.fail("Several files make a database, which needs -o STORE");
  args.refuse(["add", "name", "overwrite"], "without -o STORE");
  const [path] = paths, place = { ...terminal.task, indexDir: args.text("index-dir") };
  if (!isUrl(path) && await holdsBam(path)) {
    const textOptions = [...Object.keys(FORMAT_OPTIONS), "id-format", "fields"].filter((name) =>
      !["format", "index-dir"].includes(name)
    );
    args.refuse(
      /^[bs]am$/i.test(args.text("format") ?? "bam") ? textOptions : ["format"],
      "to BAM",
    );
    const { indexBam } = await import("../alignments/index/bam_sidecars.ts");
    const { indexFile, records } = await indexBam(path, { ...place, csi: args.flag("csi") });
    return terminal.note(`${indexFile} has ${plural(records, "record")} (bam)`);
  }
  args.refuse(["csi"], "to a text file, only to BAM");
  const options = {
    ...formatOptions(args),
    ...keyOptions(args),
    ...place,
    build: "always" as const,
  };
  const report = (location: string, count: number, format: string) =>
    terminal.note(`${location} has ${plural(count, "entry", "entries")} (${format})`);
  let fault: FormatError | undefined;
  if (!isUrl(path) && (await planIndex(path, options)).choice.name === "sam") {
    const { openSamIndex } = await import("../alignments/sam_file.ts");
    try {
      using snapshot = (await openSamIndex(path, options)).snapshot;
      return report(snapshot.location, snapshot.count, "sam");
    } catch (error) {
      // Fetching by name asks less of a record than a region query does.
      if (!(error instanceof FormatError)) throw error;
      fault = error;
    }
  }
  await using file = await BioIndexedFile.open(path, options);
  if (fault) terminal.note(`warning: the index cannot serve region queries. ${fault.message}`);
  report(file.indexFile, file.numEntries, file.fileFormat);
}

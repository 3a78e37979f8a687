import { ByteList, LF, TAB, writeDecimal } from "../core/bytes.ts";
import { ArgumentError, FormatError, IoError, quote } from "../core/errors.ts";
import { LocalFile, realPath } from "../core/files.ts";
import { isUrl } from "../core/locations.ts";
import type { TaskOptions } from "../core/options.ts";
import { fasta } from "../formats/fasta/format.ts";
import { checkContent } from "../formats/registry.ts";
import { Scan } from "../formats/scan.ts";
import { isCompressed, readHead, scanWhole } from "../entries/scan_data_file.ts";
import { openRawOutput, type Output, writeWhole } from "../io/output.ts";
import { indexBgzf } from "../io/seekable.ts";
import { faiFormat } from "./fai_scanner.ts";
import { NameTable } from "../core/name_table.ts";

/** Where a FASTA file and its indexes are. */
export interface FaPaths {
  path: string;
  index: string;
  gzindex: string;
}

/** Writes the `.fai`, and for BGZF the `.gzi`, with the bytes that samtools gives them. */
export async function buildFai(paths: FaPaths, options: TaskOptions): Promise<void> {
  const { path, index, gzindex } = paths;
  if ([path, index, gzindex].some(isUrl)) {
    throw new ArgumentError("Only local files can be indexed");
  }
  if (new Set([path, index, gzindex].map(realPath)).size < 3) {
    throw new ArgumentError("The FASTA file and its indexes need three different paths");
  }
  checkContent(fasta, path, (await readHead(path)).head);
  using file = new LocalFile(path);
  const bgzf = await isCompressed(file) ? await indexBgzf(file, options.signal) : undefined;
  await using output = openIndex(index);

  const names = new NameTable(), lines = new ByteList();
  const fields = new Uint8Array(80);
  const format = faiFormat(({ length, offset, width, stride }, spelling) => {
    if (!names.add(spelling.bytes, 0, spelling.bounds[1])) {
      const name = spelling.text(0);
      const message = `${path}: only the first record named ${quote(name)} is indexed, ` +
        `not the one at byte ${offset}`;
      return options.onWarning?.({ code: "duplicate-name", message, path, offset, record: name });
    }
    lines.push(spelling.bytes, 0, spelling.bounds[1]);
    let end = 0;
    for (const value of [length, offset, width, stride]) {
      fields[end] = TAB;
      end = writeDecimal(fields, end + 1, value);
    }
    fields[end++] = LF;
    lines.push(fields, 0, end);
  });
  using scan = new Scan(format, {
    path,
    onEntry() {},
    onWarning: options.onWarning,
    forIndex: true,
  });
  await scanWhole(scan, file, bgzf !== undefined, options, async () => {
    if (lines.count > 0) await output.write(lines.bytes.subarray(0, lines.bounds[lines.count]));
    lines.count = 0;
  });
  if (names.size === 0) {
    throw new FormatError(`Cannot index ${path}: it holds no FASTA sequence`, { path });
  }
  file.checkUnchanged();
  if (bgzf) await writeWhole(gzindex, bgzf.gzi);
  await output.finish();
}

function openIndex(path: string): Output {
  try {
    return openRawOutput(path);
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    const message =
      `${error.message}. Choose other places with --fai-idx and --gzi-idx (index, gzindex)`;
    throw new IoError(message, error, { cause: error.cause });
  }
}

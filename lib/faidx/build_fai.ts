import { ByteList, LF, TAB, writeDecimal } from "../core/bytes.ts";
import { ArgumentError, FormatError, IoError, quote } from "../core/errors.ts";
import { LocalFile, readBytes } from "../core/files.ts";
import { isUrl } from "../core/locations.ts";
import { NameTable } from "../core/name_table.ts";
import { checkOutputs } from "../core/output_paths.ts";
import { readHead, scanWhole } from "../entries/scan_data_file.ts";
import { fasta } from "../formats/fasta/format.ts";
import { fastq } from "../formats/fastq/format.ts";
import { checkContent, otherFormat } from "../formats/registry.ts";
import { Scan } from "../formats/scan.ts";
import { openRawOutput, type Output } from "../io/output.ts";
import { beginCompressedPass, type CheckpointOptions } from "../io/seekable.ts";
import { SIGNATURE_SIZE } from "../io/sniff.ts";
import type { FaiColumns } from "./fai.ts";
import { faiFormat } from "./fai_scanner.ts";
import { type FaPaths, tablePathFor } from "./index_files.ts";

/**
 * Writes the `.fai`, and for BGZF the `.gzi`, with the bytes that samtools gives them. Ordinary gzip
 * gets checkpoints.
 */
export async function buildFai(paths: FaPaths, options: CheckpointOptions): Promise<void> {
  const { path, index } = paths;
  if (Object.values(paths).some(isUrl)) throw new ArgumentError("Only local files can be indexed");
  const { head } = await readHead(path), isFastq = otherFormat(fasta, head) === fastq;
  if (!isFastq) checkContent(fasta, path, head);
  using file = new LocalFile(path);
  const tablePath = tablePathFor(paths, await readBytes(file, 0, SIGNATURE_SIZE));
  suggestingOtherPlaces(() =>
    checkOutputs(tablePath ? [index, tablePath] : [index], { inputs: [path], holding: "index" })
  );
  await using output = openIndex(index);
  await using table = tablePath ? openIndex(tablePath) : undefined;
  const pass = table && await beginCompressedPass(file, (piece) => table.write(piece), options);

  const names = new NameTable(), lines = new IndexLines(isFastq);
  const format = faiFormat(isFastq, (record, spelling) => {
    if (names.add(spelling.bytes, 0, spelling.bounds[1])) return lines.add(record, spelling);
    const name = spelling.text(0), { offset } = record;
    const message = `${path}: only the first record named ${quote(name)} is indexed, ` +
      `not the one at byte ${offset}`;
    options.onWarning?.({ code: "duplicate-name", message, path, offset, record: name });
  });
  using scan = new Scan(format, {
    path,
    onEntry() {},
    onWarning: options.onWarning,
    forIndex: true,
  });
  await scanWhole(scan, file, pass ?? false, options, () => lines.writeTo(output));
  if (names.size === 0) {
    throw new FormatError(`Cannot index ${path}: it holds no ${format.title} sequence`, { path });
  }
  file.checkUnchanged();
  await table?.seal?.();
  await output.seal?.();
  await table?.finish();
  await output.finish();
}

/** The lines of a `.fai` that wait to be written. */
class IndexLines {
  readonly #isFastq: boolean;
  readonly #lines = new ByteList();
  readonly #fields = new Uint8Array(100);

  constructor(isFastq: boolean) {
    this.#isFastq = isFastq;
  }

  add({ length, offset, width, stride, qualityOffset }: FaiColumns, name: ByteList): void {
    let end = 0;
    for (const value of [length, offset, width, stride]) end = this.#addField(end, value);
    if (this.#isFastq) end = this.#addField(end, qualityOffset);
    this.#fields[end] = LF;
    this.#lines.push(name.bytes, 0, name.bounds[1]);
    this.#lines.push(this.#fields, 0, end + 1);
  }

  async writeTo(output: Output): Promise<void> {
    const { bytes, bounds, count } = this.#lines;
    if (count > 0) await output.write(bytes.subarray(0, bounds[count]));
    this.#lines.count = 0;
  }

  #addField(at: number, value: number): number {
    this.#fields[at] = TAB;
    return writeDecimal(this.#fields, at + 1, value);
  }
}

function openIndex(path: string): Output {
  return suggestingOtherPlaces(() => openRawOutput(path));
}

function suggestingOtherPlaces<T>(write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    const message =
      `${error.message}. Choose other places with --fai-idx and --gzi-idx (index, gzindex)`;
    throw new IoError(message, error, { cause: error.cause });
  }
}

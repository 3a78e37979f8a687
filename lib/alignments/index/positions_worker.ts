// Makes a SAM file's table of positions, on a worker or not.
import type { Warning } from "../../core/errors.ts";
import { FileWriter } from "../../core/file_writer.ts";
import { type TaskOptions, yieldToEvents } from "../../core/options.ts";
import type { Port } from "../../core/worker_call.ts";
import { crc32 } from "../../kernels/inflate.ts";
import { sniff, streamOf } from "../stream.ts";
import { encodeDirectory } from "./checked_rows.ts";
import { PositionsBuilder } from "./positions_builder.ts";

/** The SAM file, the file to write its table to, and a folder for sorting. */
export interface PositionsRequest {
  path: string;
  table: string;
  scratch: string;
}

export interface Written {
  size: number;
  crc32: number;
}

export interface PositionsAnswer {
  written: Written;
  warnings: Warning[];
}

/** What a worker does. */
export async function serve(request: PositionsRequest, port: Port): Promise<void> {
  const warnings: Warning[] = [], onWarning = (warning: Warning) => void warnings.push(warning);
  const written = await writePositions(request, { threads: 1, onWarning });
  port.postMessage({ written, warnings } satisfies PositionsAnswer);
}

/** Settles once the disk has the table. */
export async function writePositions(
  { path, table, scratch }: PositionsRequest,
  options: TaskOptions,
): Promise<Written> {
  using out = new FileWriter(table, crc32);
  using builder = new PositionsBuilder(scratch);
  await using stream = await streamOf(
    await sniff(path, options),
    options,
    (lines) => builder.addLine(lines.offset, lines.end - lines.start),
  );
  for await (const batch of stream.batches) builder.addBatch(batch);
  for (const piece of builder.rows()) {
    await yieldToEvents(options.signal);
    out.write(piece);
  }
  out.write(encodeDirectory(builder.directory(stream.header.references)));
  await out.sync();
  return { size: out.size, crc32: out.checksum };
}

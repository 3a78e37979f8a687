// Checksums would turn most edits away at the door. These make them right again.
import { basename, dirname, join } from "node:path";
import { crc32, gunzipSync } from "node:zlib";
import { sealRow } from "../../lib/alignments/index/checked_rows.ts";
import { bgzf } from "../real_files/gzip.ts";
import { mutate } from "./mutate.ts";

export function plainEdit(desk, name, random) {
  desk.write(name, mutate(desk.read(name), random));
}

export const withinBgzf = (blockSize) => (desk, name, random) => {
  desk.write(name, bgzf(mutate(gunzipSync(desk.read(name)), random), blockSize, 0));
};

/** As in a store too large to be summed on opening. */
export const withinStore = (edit = plainEdit) => (desk, name, random) => {
  edit(desk, name, random);
  const config = join(dirname(name), "config.dat"), bytes = desk.read(name);
  const old = new RegExp(`(?<="${basename(name)}":)\\{[^}]*\\}`);
  const part = JSON.stringify({ size: bytes.length, crc32: crc32(bytes) });
  desk.write(config, String(desk.read(config)).replace(old, part));
};

/** For `positions.dat` and `.ranks`: edits either the rows or the directory. */
export const withinTable = (width) => (desk, name, random) => {
  const bytes = desk.read(name), end = bytes.length - 8, split = end - bytes.readUint32LE(end);
  const parts = [bytes.subarray(0, split), bytes.subarray(split, end)], which = random.below(2);
  parts[which] = mutate(parts[which], random);
  const [rows, json] = parts, trailer = Buffer.alloc(8);
  const view = new DataView(rows.buffer, rows.byteOffset, rows.length);
  for (let at = 0; at + width <= rows.length; at += width) sealRow(view, at, width);
  trailer.writeUint32LE(json.length);
  trailer.writeUint32LE(crc32(json), 4);
  desk.write(name, Buffer.concat([rows, json, trailer]));
};

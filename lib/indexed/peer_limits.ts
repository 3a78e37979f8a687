import { quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { prefixWarning } from "../../obda/peer_quirks.ts";
import type { StoreWriter } from "../../obda/store_writer.ts";
import { keysIn } from "../formats/shared/keys/key_options.ts";

/** Says what other readers will stumble over in an OBDA store that has just been written. */
export function warnOfPeerLimits(
  { files, prefixOfAnother, lowerCaseTarget, settings }: StoreWriter,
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
  if (lowerCaseTarget !== undefined && !keysIn(settings.notes)?.upperCaseKeys) {
    const message =
      `EMBOSS cannot find ids with lower-case letters, such as ${quote(lowerCaseTarget)}, ` +
      "and may return the wrong entry for their accessions; see --upper-case-keys (upperCaseKeys)";
    onWarning?.({ code: "peer-case", message, path: location, record: lowerCaseTarget });
  }
  if (prefixOfAnother !== undefined) onWarning?.(prefixWarning(prefixOfAnother, location));
}

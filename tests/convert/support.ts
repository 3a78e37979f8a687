import { convert } from "../../mod.ts";
import { collect } from "../support/files.ts";

/** The text that `convert` writes. */
export async function converted(input, options) {
  const pieces = [];
  await convert(
    input,
    { write: (bytes) => Promise.resolve(void pieces.push(bytes.slice())) },
    options,
  );
  return await collect(pieces);
}

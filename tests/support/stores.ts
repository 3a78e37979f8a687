import { join } from "node:path";
import { list } from "./files.ts";

/** Every file of a folder, as text with a character for each byte. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    list(folder).map((name) => [
      name,
      new TextDecoder("latin1").decode(Deno.readFileSync(join(folder, name))),
    ]),
  );

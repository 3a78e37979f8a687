import { ANNOTATIONS } from "../formats/annotation_samples.ts";

export const TARGETS = Object.fromEntries(
  Object.entries(ANNOTATIONS).map(([name, { text, keys }]) => [name, {
    files: { data: text },
    victims: /^data$/,
    uses: [`get $/data ${keys[0]} --to json`, "convert $/data --to json", "keys $/data"],
  }]),
);

import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["dbxflat"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("dbxflat is not built yet"),
};

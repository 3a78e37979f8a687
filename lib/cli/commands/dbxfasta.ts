import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["dbxfasta"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("dbxfasta is not built yet"),
};

import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["sort"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("sort is not built yet"),
};

import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["merge"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("merge is not built yet"),
};

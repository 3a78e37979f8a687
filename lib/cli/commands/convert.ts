import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["convert"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("convert is not built yet"),
};

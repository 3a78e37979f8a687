import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["align"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("align is not built yet"),
};

import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["view"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("view is not built yet"),
};

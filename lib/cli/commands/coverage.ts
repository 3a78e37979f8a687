import type { Command } from "../command.ts";

export const command: Command = {
  usage: ["coverage"],
  about: "Not built yet.",
  options: {},
  examples: [],
  run: (args) => args.fail("coverage is not built yet"),
};

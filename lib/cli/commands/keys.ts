import { quote } from "../../core/errors.ts";
import { yieldToEvents } from "../../core/options.ts";
import { EntrySource } from "../../sources/entry_source.ts";
import { type Command, NOT_FOUND_STATUS } from "../command.ts";
import { OUTPUT_OPTION } from "../output_option.ts";
import { NAMESPACE_OPTION, openOutputFor, SOURCE_OPTIONS, sourceOptions } from "../source.ts";

export const command: Command = {
  usage: ["keys [OPTIONS] SOURCE [PATTERN]"],
  about: `Lists keys, one a line: a data file's in file order with repeats, and those of a database
or a secondary namespace in byte order. PATTERN must match a whole key; in it * is any run
of characters, ? is one, and \\ escapes. If it matches none, the exit status is 3.
An EMBOSS index has its keys in lower case, with _ for punctuation, and cut short.`,
  options: { namespace: NAMESPACE_OPTION, output: OUTPUT_OPTION, ...SOURCE_OPTIONS },
  examples: [
    "flatdex keys proteins.fa",
    "flatdex keys uniprot '*_HUMAN' | flatdex get uniprot -f -",
  ],
  async run(args, terminal) {
    const [path, pattern] = args.operands("SOURCE", 2);
    await using source = await EntrySource.open(path, sourceOptions(args, terminal));
    terminal.endTask();
    await using output = await openOutputFor(source, args, terminal);
    let count = 0;
    for await (const keys of source.keyBatches({ namespace: args.text("namespace"), pattern })) {
      if (keys.length > 0) await output.write(`${keys.join("\n")}\n`);
      count += keys.length;
      await yieldToEvents(terminal.task.signal);
    }
    await output.finish();
    if (pattern === undefined || count > 0) return 0;
    terminal.error(`not found in ${path}: a key that matches ${quote(pattern)}`);
    return NOT_FOUND_STATUS;
  },
};

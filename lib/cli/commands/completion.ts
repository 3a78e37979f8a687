import { quote } from "../../core/errors.ts";
import { type Command, offeredOptions, spell } from "../command.ts";
import { COMMANDS } from "../command_table.ts";
import { printText } from "../terminal.ts";

interface Offer {
  name: string;
  summary: string;
  options: { spellings: string[]; value?: string; choices: readonly string[]; help: string }[];
}

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

async function offers(): Promise<Offer[]> {
  const all: Offer[] = [];
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const { command } = await load();
    const options = offeredOptions(command).map(([long, { short, value, choices = [], help }]) => ({
      spellings: [spell(command, long), ...short ? [`-${short}`] : []],
      value,
      choices,
      help,
    }));
    all.push({ name, summary, options });
  }
  return all;
}

function forBash(commands: Offer[]): string {
  const values = commands.flatMap(({ name, options }) =>
    options.filter(({ choices }) => choices.length > 0).map(({ spellings, choices }) => {
      const patterns = spellings.map((spelling) => quoted(`${name} ${spelling}`)).join(" | ");
      return `      ${patterns}) words=${quoted(choices.join(" "))} ;;`;
    })
  );
  const flags = commands.map(({ name, options }) =>
    `      ${name}) words=${quoted(options.map(({ spellings }) => spellings[0]).join(" "))} ;;`
  );
  return `_flatdex() {
  local word=\${COMP_WORDS[COMP_CWORD]} words=
  if ((COMP_CWORD == 1)); then
    words=${quoted(commands.map(({ name }) => name).join(" "))}
  elif [[ $word == -* ]]; then
    case \${COMP_WORDS[1]} in
${flags.join("\n")}
    esac
  else
    case "\${COMP_WORDS[1]} \${COMP_WORDS[COMP_CWORD - 1]}" in
${values.join("\n")}
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _flatdex flatdex
`;
}

function zshSpecs({ spellings, value, choices, help }: Offer["options"][number]): string[] {
  const escaped = (text: string) => text.replace(/[\\[\]:]/g, "\\$&").replace(/\s+/g, " ");
  const action = choices.length > 0 ? `(${choices.join(" ")})` : "_files";
  const argument = value ? `:${escaped(value)}:${action}` : "";
  return spellings.map((spelling) => quoted(`*${spelling}[${escaped(help)}]${argument}`));
}

function forZsh(commands: Offer[]): string {
  const names = commands.map(({ name, summary }) => quoted(`${name}:${summary}`));
  const cases = commands.map(({ name, options }) => {
    const specs = [...options.flatMap(zshSpecs), "'*:file:_files'"];
    return `    ${name}) _arguments \\\n      ${specs.join(" \\\n      ")} ;;`;
  });
  return `_flatdex() {
  if ((CURRENT == 2)); then
    local -a names=(
      ${names.join("\n      ")}
    )
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${cases.join("\n")}
  esac
}
compdef _flatdex flatdex
`;
}

export const command: Command = {
  usage: ["completion bash|zsh"],
  about: "Prints a script that makes the shell complete flatdex's commands and options. " +
    "Load it from ~/.bashrc, or from ~/.zshrc after compinit.",
  options: {},
  examples: ["flatdex completion bash > ~/.flatdex.bash", "source <(flatdex completion zsh)"],
  async run(args) {
    const [shell] = args.operands("The shell", 1);
    if (shell !== "bash" && shell !== "zsh") {
      args.fail(`The shell must be bash or zsh, not ${quote(shell)}`);
    }
    const commands = await offers();
    return await printText(shell === "bash" ? forBash(commands) : forZsh(commands));
  },
};

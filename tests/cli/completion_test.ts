import assert from "node:assert/strict";
import { scratch } from "../support/files.ts";
import { testWith } from "../support/needs.ts";
import { flatdex, flatdexOutput, outputOf } from "../support/run.ts";

Deno.test("bash completes commands, each command's own options, and choices", async () => {
  using folder = scratch();
  const script = folder.write("c.bash", await flatdexOutput(["completion", "bash"]));
  const complete = async (...words) => {
    const code =
      'source "$0"; COMP_WORDS=(flatdex "$@"); COMP_CWORD=$#; _flatdex; echo "${COMPREPLY[*]}"';
    return (await outputOf("bash", ["-c", code, script, ...words])).trim();
  };
  assert.equal(await complete("ve"), "verify");
  assert.equal(await complete("get", "a.fa", "--names"), "--namespace");
  assert.equal(await complete("sort", "--names"), "");
  assert.equal(await complete("dbxflat", "-dbn"), "-dbname");
  assert.equal(await complete("convert", "--to", "g"), "genbank");
  assert.equal(await complete("get", "--contig"), "");
  assert.equal((await flatdex(["completion", "fish"])).code, 2);
});

testWith(["zsh"], "zsh completes a command and its option at a prompt", async () => {
  using folder = scratch();
  folder.write("c.zsh", await flatdexOutput(["completion", "zsh"]));
  const session = `
    zmodload zsh/zpty
    zpty shell zsh -f -i
    zpty -w shell 'autoload compinit; compinit -u -D; source c.zsh; flatdex() { print -r -- $@ >> typed }'
    for line in $'ke\\t--names\\t' $'convert --to g\\t' $'dbxflat -dbn\\t'; do zpty -w shell "flatdex $line"; done
    zpty -w shell exit
    zpty -r shell > /dev/null
    cat typed`;
  const typed = await outputOf("timeout", ["60", "zsh", "-f", "-c", session], { cwd: folder.root });
  assert.equal(typed, "keys --namespace\nconvert --to genbank\ndbxflat -dbname\n");
});

// Runs each recipe's script and its command, which must print and write the same.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { send, serveWith } from "../io/servers.ts";
import { list, ROOT, scratch, testdata } from "../support/files.ts";
import { flatdexOutput, outputOf } from "../support/run.ts";
import { read } from "./sources.ts";

const RECIPES = read("docs/recipes.md").split(/^## /m).slice(1);
const DENO_RUN = '"$DENO" run --no-prompt -RW -N=127.0.0.1 --config "$ROOT/deno.json"';

/** Stands in for example.org, with proteins.fa and its `.fai`. */
async function serveProteins(folder) {
  cpSync(testdata("proteins.fa"), folder.path("proteins.fa"));
  await flatdexOutput(["faidx", folder.path("proteins.fa")]);
  return await serveWith((request, response) => {
    if (!list(folder.root).includes(request.url.slice(1))) return response.writeHead(404).end();
    send(request, response, Deno.readFileSync(folder.path(request.url)));
  });
}

async function resultOf(commands, script) {
  using folder = scratch();
  cpSync(testdata(""), folder.path("testdata"), { recursive: true });
  folder.write("recipe.ts", script);
  const code = `flatdex() { ${DENO_RUN} "$ROOT/cli.ts" "$@"; }\n${commands}`;
  const options = { cwd: folder.root, env: { DENO: Deno.execPath(), ROOT } };
  const printed = await outputOf("bash", ["-eo", "pipefail", "-c", code], options);
  const written = list(folder.root)
    .filter((name) => name !== "recipe.ts" && Deno.statSync(folder.path(name)).isFile)
    .map((name) => [name, Deno.readFileSync(folder.path(name))]);
  return { printed: printed.replaceAll(folder.root, ""), written };
}

Deno.test("the page has its recipes", () => assert.ok(RECIPES.length >= 8));

for (const recipe of RECIPES) {
  Deno.test(`recipe: ${recipe.split("\n", 1)[0]}`, async () => {
    using site = scratch();
    await using server = recipe.includes("example.org") ? await serveProteins(site) : undefined;
    const block = (language) =>
      new RegExp(`^\`\`\`${language}.*?\\n(.*?)^\`\`\``, "ms").exec(recipe)[1]
        .replaceAll("https://example.org", server?.url);
    const byScript = await resultOf(`${DENO_RUN} recipe.ts`, block("ts"));
    assert.ok(byScript.printed !== "" || byScript.written.length > 0);
    assert.deepEqual(await resultOf(block("sh"), block("ts")), byScript);
  });
}

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import * as api from "../../mod.ts";
import { ROOT } from "../support/files.ts";
import { outputOf } from "../support/run.ts";
import { filesIn, read } from "./sources.ts";

const PAGES = ["README.md", ...filesIn("docs", ".md")];

Deno.test("every exported class and function has an example, and says what it throws", async () => {
  const json = await outputOf(Deno.execPath(), ["doc", "--json", "mod.ts"], { cwd: ROOT });
  const [{ symbols }] = Object.values(JSON.parse(json).nodes);
  const lacking = Object.keys(api).flatMap((name) => {
    // For a class, this takes in the comments of its members.
    const comments = JSON.stringify(symbols.find((symbol) => symbol.name === name));
    const isError = api[name].prototype instanceof Error;
    const throws = isError || /"kind":"throws"|never throws/i.test(comments);
    return [
      ...comments.includes('"kind":"example"') ? [] : [`${name}: @example`],
      ...throws ? [] : [`${name}: @throws, or "never throws"`],
    ];
  });
  assert.deepEqual(lacking, []);
});

function anchorsOf(page) {
  return read(page).match(/(?<=^#+ ).*/gm)
    .map((title) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

Deno.test("the manual's links lead somewhere, and the README lists every page", () => {
  const links = PAGES.flatMap((page) =>
    Array.from(
      read(page).matchAll(/\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)/g),
      ([, path, anchor]) => ({
        page,
        target: path ? join(dirname(page), path) : page,
        anchor,
      }),
    )
  );
  const broken = links.filter(({ target, anchor }) =>
    !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor))
  );
  assert.deepEqual(broken, []);
  const listed = links.filter(({ page }) => page === "README.md").map(({ target }) => target);
  assert.deepEqual(PAGES.slice(1).filter((page) => !listed.includes(page)), []);
});

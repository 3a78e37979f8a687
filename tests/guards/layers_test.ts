import assert from "node:assert/strict";
import { dirname, join } from "node:path/posix";
import { codeOf, read, SOURCES } from "./sources.ts";

/** The rows of the table in docs/architecture.md, from the top down. */
const LAYERS = [
  ["cli.ts", "lib/cli/"],
  ["mod.ts"],
  ["lib/bio_map/", "lib/trim_filter/", "lib/sources/"],
  ["lib/bio_read/", "lib/convert/", "lib/coverage/"],
  ["lib/alignments/"],
  ["lib/indexed/", "lib/faidx/"],
  ["lib/layouts/"],
  ["lib/entries/", "lib/streaming/"],
  ["lib/formats/"],
  ["lib/region.ts", "lib/io/"],
  ["obda/"],
  ["lib/core/", "lib/kernels/"],
];

/** Who may import each built-in. The browser build has a stand-in for what the library uses. */
const BUILT_INS = {
  "node:path": /./,
  "node:util": /^lib\/cli\//,
  "node:zlib": /^lib\/io\/compress\/zlib_codec\.ts$/,
};

const HOST_NAMES = /\b(Deno|process|Buffer|navigator)\??\.\w+|\bnew Worker\b/g;
/** Deno has these, Node 20 does not, and npm/polyfills.cjs does not add them. */
const TOO_NEW = new RegExp(
  String
    .raw`\.(union|intersection|difference|symmetricDifference|is(Sub|Super)setOf|isDisjointFrom|` +
    String.raw`(to|from)(Base64|Hex)|getOrInsert\w*|transfer(ToFixedLength)?)\(|` +
    String.raw`\b(Promise\.try|RegExp\.escape|Math\.sumPrecise|Error\.isError|Iterator\.concat|` +
    String.raw`Float16Array|Temporal\.)`,
  "g",
);

function placeOf(path) {
  const place = LAYERS.flat().find((place) => path.startsWith(place));
  assert.ok(place, `${path} is in no layer; add it here and to docs/architecture.md`);
  return place;
}

const layerOf = (path) => LAYERS.findIndex((places) => places.includes(placeOf(path)));

/** Static, dynamic and type imports, and workers. */
function importsOf(path) {
  const found = codeOf(path).matchAll(
    /(?:\bfrom |^import |\bimport\(\s*|new URL\(\s*)"([^"\s]+)"/gm,
  );
  return Array.from(found, ([, name]) => name.startsWith(".") ? join(dirname(path), name) : name);
}

const portable = SOURCES.filter((path) => !path.startsWith("lib/core/runtime/"));
const matchesIn = (paths, pattern) =>
  paths.flatMap((path) => (codeOf(path).match(pattern) ?? []).map((text) => `${path}: ${text}`));

const IMPORTS = SOURCES.flatMap((path) =>
  importsOf(path).filter((target) => target.endsWith(".ts")).map((target) => [path, target])
);
const importsWhere = (isWrong) =>
  IMPORTS.filter(([path, target]) => isWrong(path, target)).map((pair) => pair.join(" imports "));

Deno.test("imports point down the layers, never up", () => {
  assert.ok(IMPORTS.length > SOURCES.length);
  assert.deepEqual(importsWhere((path, target) => layerOf(target) < layerOf(path)), []);
});

Deno.test("within a layer, a place imports only those listed after it", () => {
  const order = LAYERS.flat();
  const rank = (path) => order.indexOf(placeOf(path));
  assert.deepEqual(importsWhere((path, target) => rank(target) < rank(path)), []);
});

Deno.test("the store imports only lib/core/", () => {
  const isWrong = (path, target) =>
    placeOf(path) === "obda/" && !["obda/", "lib/core/"].includes(placeOf(target));
  assert.deepEqual(importsWhere(isWrong), []);
});

Deno.test("docs/architecture.md has the same layers", () => {
  const [table] = /^\| Place.*\n(\|.*\n)+/m.exec(read("docs/architecture.md"));
  const rows = table.trimEnd().split("\n").slice(2);
  assert.deepEqual(rows.map((row) => row.split("|")[1].match(/(?<=`)[\w/.]+(?=`)/g)), LAYERS);
});

Deno.test("only lib/core/runtime/ knows the host", () => {
  assert.notDeepEqual(matchesIn(["lib/core/runtime/deno.ts"], HOST_NAMES), []);
  assert.deepEqual(matchesIn(portable, HOST_NAMES), []);
  const bypasses = portable.flatMap((path) =>
    importsOf(path)
      .filter((name) =>
        name.startsWith("node:")
          ? !BUILT_INS[name]?.test(path)
          : name.startsWith("lib/core/runtime/") && name !== "lib/core/runtime/mod.ts"
      )
      .map((name) => `${path} imports ${name}`)
  );
  assert.deepEqual(bypasses, []);
});

Deno.test("the source calls nothing that Node 20 lacks", () => {
  assert.deepEqual(matchesIn(SOURCES, TOO_NEW), []);
});

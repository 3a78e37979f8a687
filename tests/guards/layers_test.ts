import assert from "node:assert/strict";
import { dirname, join } from "node:path/posix";
import { read, SOURCES } from "./sources.ts";

/** From the top down. A module may import from its own layer and from those below. */
const LAYERS = [
  ["cli.ts", "lib/cli/"],
  ["mod.ts"],
  ["lib/reads/", "lib/bio_read/", "lib/bio_map/", "lib/convert/", "lib/plot/"],
  ["lib/indexed/", "lib/layouts/", "lib/readers/", "lib/faidx/", "lib/alignments/", "lib/bam/"],
  ["lib/formats/", "lib/region.ts"],
  ["lib/io/", "lib/kernels/"],
  ["obda/"],
  ["obda/runtime/"],
];

/** Who may import each built-in. The browser build has a stand-in for what the library uses. */
const BUILT_INS = {
  "node:path": /./,
  "node:util": /^lib\/cli\//,
  "node:zlib": /^(lib\/io\/compress\/zlib_codec|obda\/checksum)\.ts$/,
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

function layerOf(path) {
  const layer = LAYERS.findLastIndex((places) => places.some((place) => path.startsWith(place)));
  assert.ok(layer >= 0, `${path} is in no layer; add it here and to docs/architecture.md`);
  return layer;
}

const codeOf = (path) => read(path).replace(/^\s*(\/\/|\/\*|\*).*|\s\/\/ .*/gm, "");

/** Static, dynamic and type imports, and workers. */
function importsOf(path) {
  const found = codeOf(path).matchAll(
    /(?:\bfrom |^import |\bimport\(\s*|new URL\(\s*)"([^"\s]+)"/gm,
  );
  return Array.from(found, ([, name]) => name.startsWith(".") ? join(dirname(path), name) : name);
}

const portable = SOURCES.filter((path) => !path.startsWith("obda/runtime/"));
const matchesIn = (paths, pattern) =>
  paths.flatMap((path) => (codeOf(path).match(pattern) ?? []).map((text) => `${path}: ${text}`));

Deno.test("imports point down the layers, never up", () => {
  const imports = SOURCES.flatMap((path) =>
    importsOf(path).filter((target) => target.endsWith(".ts")).map((target) => [path, target])
  );
  assert.ok(imports.length > SOURCES.length);
  const upward = imports.filter(([path, target]) => layerOf(target) < layerOf(path));
  assert.deepEqual(upward.map((pair) => pair.join(" imports ")), []);
});

Deno.test("docs/architecture.md lists the layers in that order", () => {
  const [table] = /^\| Place.*\n(\|.*\n)+/m.exec(read("docs/architecture.md"));
  const layers = table.split("\n")
    .flatMap((row) => row.split("|")[1]?.match(/(?<=`)[\w/.]+(?=`)/g) ?? [])
    .map(layerOf);
  assert.ok(layers.length >= LAYERS.length);
  assert.deepEqual(layers, layers.toSorted((a, b) => a - b));
});

Deno.test("only obda/runtime/ knows the host", () => {
  assert.notDeepEqual(matchesIn(["obda/runtime/deno.ts"], HOST_NAMES), []);
  assert.deepEqual(matchesIn(portable, HOST_NAMES), []);
  const bypasses = portable.flatMap((path) =>
    importsOf(path)
      .filter((name) =>
        name.startsWith("node:")
          ? !BUILT_INS[name]?.test(path)
          : name.startsWith("obda/runtime/") && name !== "obda/runtime/mod.ts"
      )
      .map((name) => `${path} imports ${name}`)
  );
  assert.deepEqual(bypasses, []);
});

Deno.test("the source calls nothing that Node 20 lacks", () => {
  assert.deepEqual(matchesIn(SOURCES, TOO_NEW), []);
});

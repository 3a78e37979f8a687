// Makes dist/, the npm package's code: bundles for Node and for browsers, and type declarations.
// npm runs it on packing and on installing from git, so it needs Node alone.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const LIBRARY = { mod: "mod.ts", obda: "obda/mod.ts" };
const WORKERS = Object.fromEntries(
  ["lib", "obda"]
    .flatMap((folder) => filesIn(folder, "_worker.ts"))
    .map((path) => [basename(path, ".ts"), path]),
);

function filesIn(folder, ending) {
  const names = readdirSync(folder, { recursive: true });
  return names.filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
}

/** Puts other modules in the place of some of ours. */
function replacing(replacements) {
  const byPath = new Map(Object.entries(replacements).map((pair) => pair.map((p) => resolve(p))));
  return {
    name: "replace-modules",
    setup: (bundler) =>
      bundler.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) => {
        const replacement = byPath.get(resolve(resolveDir, path));
        return replacement && { path: replacement };
      }),
  };
}

/** All bundles and their shared chunks lie in one folder, so a worker is always at `./NAME.js`. */
const adaptingSource = {
  name: "adapt-source",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: readFileSync(path, "utf8")
        .replace(/^#!.*/, "#!/usr/bin/env node")
        .replace(/"npm:([\w-]+)@[^"]+"/g, '"$1"')
        .replace(/new URL\(\s*"[^"]*?(\w+_worker)\.ts"/g, 'new URL("./$1.js"'),
    })),
};

function bundle(platform, { replacements, ...options }) {
  return build({
    platform,
    outdir: `dist/${platform}`,
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    external: Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies),
    banner: { js: 'import "../polyfills.js";' },
    plugins: [replacing(replacements), adaptingSource],
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: true } },
    nodePaths: ["npm/node_modules"],
    logLevel: "warning",
    ...options,
  });
}

function declareTypes() {
  const tsc = join(
    dirname(fileURLToPath(import.meta.resolve("typescript/package.json"))),
    "bin/tsc",
  );
  // Deno does the checking: Node has no types for the Deno half of the runtime layer.
  const flags =
    "--noCheck --declaration --emitDeclarationOnly --stripInternal --strict --target esnext " +
    "--module nodenext --allowImportingTsExtensions --rootDir . --outDir dist/types";
  execFileSync(process.execPath, [tsc, ...flags.split(" "), ...Object.values(LIBRARY)], {
    stdio: ["ignore", "inherit", "inherit"],
  });
  // Only internal declarations mention these, and a project without the DOM's types has none.
  for (const path of filesIn("dist/types", ".d.ts")) {
    writeFileSync(path, readFileSync(path, "utf8").replace(/\bWebAssembly\.\w+/g, "unknown"));
  }
  // So that the user's own `lib` setting need not have what the declarations mention.
  const libraries = ["es2022", "esnext.disposable"]
    .map((name) => `/// <reference lib="${name}" />\n`).join("");
  for (const entry of Object.values(LIBRARY)) {
    const path = join("dist/types", entry.replace(/\.ts$/, ".d.ts"));
    writeFileSync(path, libraries + readFileSync(path, "utf8"));
  }
}

function creditBundled(...packages) {
  const licences = packages.map((name) =>
    `${name}\n\n${readFileSync(join("npm/node_modules", name, "LICENSE"), "utf8")}`
  );
  writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.join("\n\n"));
}

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["npm/polyfills.cjs"],
  outdir: "dist",
  bundle: true,
  format: "esm",
  minify: true,
});
await bundle("node", {
  entryPoints: { ...LIBRARY, ...WORKERS, cli: "cli.ts" },
  replacements: { "lib/core/runtime/deno.ts": "lib/core/runtime/node.ts" },
  define: { "import.meta.main": "true" },
});
await bundle("browser", {
  entryPoints: { ...LIBRARY, ...WORKERS },
  replacements: {
    "lib/core/runtime/deno.ts": "lib/core/runtime/browser.ts",
    "lib/io/compress/zlib_codec.ts": "lib/io/compress/fflate_codec.ts",
  },
  alias: { "node:path": "pathe" },
});
declareTypes();
creditBundled("core-js", "pathe");

// Compiles assembly/NAME.ts, with what it imports from assembly/NAME/, into NAME_wasm.ts: every
// kernel, or those named. With --check, fails if that would change anything.
// deno-lint-ignore no-import-prefix -- kept out of deno.json, so that users never download it
import asc from "npm:assemblyscript@0.28.20/asc";

const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--use", "abort="];
const SOURCES = new URL("assembly/", import.meta.url);

function readSource(name: string): string | null {
  try {
    return Deno.readTextFileSync(new URL(name, SOURCES));
  } catch (error) {
    // The compiler also asks for files that need not exist, such as its own settings.
    if (error instanceof Deno.errors.NotFound) return null;
    throw error;
  }
}

/**
 * Deno checks every access against the size of the memory, and twice if the access has an offset
 * beyond the size that the kernel declares. It does that in a line `// Memory: at least 4 pages.`
 */
function memoryFlags(source: string): string[] {
  const pages = /^\/\/ Memory: at least (\d+) pages?\b/m.exec(source)?.[1];
  return pages === undefined ? [] : ["--initialMemory", pages];
}

async function compile(name: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const flags = [...FLAGS, ...memoryFlags(readSource(name) ?? "")];
  const { error, stderr } = await asc.main([name, "--outFile", "kernel.wasm", ...flags], {
    readFile: readSource,
    writeFile(_name, contents) {
      binary = contents as Uint8Array;
    },
    listFiles: () => [],
  });
  if (error || !binary) throw new Error(`${error?.message}\n${stderr}`);
  return binary;
}

const named = Deno.args.filter((word) => word !== "--check").map((name) => `${name}.ts`);
const all = Array.from(Deno.readDirSync(SOURCES)).filter((entry) => entry.isFile);
for (const name of named.length > 0 ? named : all.map((entry) => entry.name)) {
  const binary = await compile(name);
  const base64 = btoa(Array.from(binary, (byte) => String.fromCharCode(byte)).join(""));
  const text = `// Generated from assembly/${name} by \`deno task kernels\`. Do not edit.\n` +
    `export const WASM_BASE64: string = \`\n${base64.match(/.{1,96}/g)!.join("\n")}\`;\n`;
  const target = new URL(name.replace(/\.ts$/, "_wasm.ts"), import.meta.url);
  if (!Deno.args.includes("--check")) Deno.writeTextFileSync(target, text);
  else if (Deno.readTextFileSync(target) !== text) {
    throw new Error(`${target.pathname} does not match its source: run "deno task kernels"`);
  }
}

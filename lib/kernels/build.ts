// Compiles assembly/NAME.ts into NAME_wasm.ts. With --check, fails if that would change anything.
// deno-lint-ignore no-import-prefix -- kept out of deno.json, so that users never download it
import asc from "npm:assemblyscript@0.28.20/asc";

const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--use", "abort="];

async function compile(source: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main(["kernel.ts", "--outFile", "kernel.wasm", ...FLAGS], {
    readFile: (name) => name === "kernel.ts" ? source : null,
    writeFile: (_name, contents) => void (binary = contents as Uint8Array),
    listFiles: () => [],
  });
  if (error || !binary) throw new Error(`${error?.message}\n${stderr}`);
  return binary;
}

for (const { name } of Deno.readDirSync(new URL("assembly", import.meta.url))) {
  const binary = await compile(Deno.readTextFileSync(new URL(`assembly/${name}`, import.meta.url)));
  const base64 = btoa(Array.from(binary, (byte) => String.fromCharCode(byte)).join(""));
  const text = `// Generated from assembly/${name} by \`deno task kernels\`. Do not edit.\n` +
    `export const WASM_BASE64: string = \`\n${base64.match(/.{1,96}/g)!.join("\n")}\`;\n`;
  const target = new URL(name.replace(/\.ts$/, "_wasm.ts"), import.meta.url);
  if (!Deno.args.includes("--check")) Deno.writeTextFileSync(target, text);
  else if (Deno.readTextFileSync(target) !== text) {
    throw new Error(`${target.pathname} does not match its source: run "deno task kernels"`);
  }
}

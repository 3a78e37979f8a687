import { join } from "node:path";
import { ROOT } from "./files.ts";

export const CORPUS = Deno.env.get("FLATDEX_CORPUS") ?? join(ROOT, "..", "shared", "corpus");
export const NGINX = "/usr/sbin/nginx";
/** The Python that sees Debian's packages. */
export const PYTHON = "/usr/bin/python3";
export const BIOJAVA_JARS = ["core", "bytecode"].map((jar) => `/usr/share/java/biojava-${jar}.jar`);

const succeeds = (program, ...args) => new Deno.Command(program, { args }).outputSync().success;

const PROBES = {
  corpus: () => Deno.statSync(join(CORPUS, "parser-notes.tsv")),
  BioJava: () => BIOJAVA_JARS.every((jar) => Deno.statSync(jar)) && succeeds("javac", "-version"),
  BioPerl: () => succeeds("perl", "-MBio::DB::Flat", "-e1"),
  BioRuby: () => succeeds("ruby", "-rbio", "-e1"),
  EMBOSS: () => succeeds("embossversion", "-auto"),
  samtools: () => succeeds("samtools", "--version"),
  bgzip: () => succeeds("bgzip", "--version"),
  Biopython: () => succeeds(PYTHON, "-c", "import Bio"),
  snakemake: () => succeeds("snakemake", "--version"),
  chromium: () => succeeds("chromium", "--version"),
  npm: () => succeeds("npm", "--version"),
  seqkit: () => succeeds("seqkit", "version"),
  seqtk: () => succeeds("which", "seqtk"),
  cutadapt: () => succeeds("cutadapt", "--version"),
  featureCounts: () => succeeds("featureCounts", "-v"),
  pysam: () => succeeds(PYTHON, "-c", "import pysam"),
  pyfastx: () => succeeds(PYTHON, "-c", "import pyfastx"),
  zsh: () => succeeds("zsh", "--version"),
  xmllint: () => succeeds("xmllint", "--version"),
  nginx: () => succeeds(NGINX, "-v"),
  strace: () => succeeds("strace", "-o", "/dev/null", "true"),
  script: () => succeeds("script", "-qec", "true", "/dev/null"),
};
const found = new Map();

function has(need) {
  if (!found.has(need)) {
    try {
      found.set(need, Boolean(PROBES[need]()));
    } catch {
      found.set(need, false);
    }
  }
  return found.get(need);
}

/** A test that is skipped, by name, when something it needs is missing. In CI it fails instead. */
export function testWith(needs, name, fn) {
  const missing = needs.filter((need) => !has(need)).join(", ");
  if (!missing) return Deno.test(name, fn);
  Deno.test({
    name: `${name} (needs ${missing})`,
    ignore: !Deno.env.get("CI"),
    fn: () => Promise.reject(new Error(`CI lacks ${missing}`)),
  });
}

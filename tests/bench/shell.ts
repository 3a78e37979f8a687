// Pieces of shell that several jobs use.
import { fileURLToPath } from "node:url";

const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

export const DENO = quoted(Deno.execPath());
export const scriptPath = (name) => fileURLToPath(new URL(`scripts/${name}`, import.meta.url));
export const script = (name) => quoted(scriptPath(name));

/** Makes `name` from what `command` prints, unless an earlier run has. */
export const made = (name, command) =>
  `test -s ${name} || { ${command} > ${name}.part; mv ${name}.part ${name}; }`;
export const gzipped = (name) => made(`${name}.gz`, `gzip -c ${name}`);

export const MAKE_BAM = made("aligned.bam", "samtools view -b --no-PG aligned.sam");
export const INDEX_BAM = `${MAKE_BAM}; samtools index aligned.bam`;

export const sameAs = (peer) => `test -s ours.out; cmp ours.out ${peer}.out`;
export const IDENTICAL = sameAs("samtools");

/** Counts the reads on each gene of genes.bed into counts.out. */
export const FEATURE_COUNTS = {
  setUp: `${INDEX_BAM}; awk -v OFS='\\t' '{ print $4, $1, $2 + 1, $3, "+" }' genes.bed > genes.saf`,
  peers: { featureCounts: "featureCounts -T 2 -F SAF -O -a genes.saf -o counts.out aligned.bam" },
};

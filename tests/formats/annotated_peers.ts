// Has another program read many files of one entry each, in one run.
import { fileURLToPath } from "node:url";
import { BIOJAVA_JARS, PYTHON } from "../support/needs.ts";
import { outputOf, run } from "../support/run.ts";

const script = (name) => fileURLToPath(new URL(`scripts/${name}`, import.meta.url));

async function rowsOf(program, args, jobs) {
  const stdin = jobs.map(({ path, to, record }) => `${path}\t${to}\t${record.alphabet}\n`).join("");
  const rows = (await outputOf(program, args, { stdin })).split("\n").map((row) => row.split("\t"));
  return new Map(rows.map(([path, name = "", sequence, features]) => [
    path,
    name[0] === "!" ? { error: name.slice(1) } : { name, sequence, features: Number(features) },
  ]));
}

/** seqret goes on past a file that it cannot read, so a marker follows each. */
async function seqret(jobs, folder) {
  const marker = folder.write("marker.fa", ">marker\nACGT\n");
  // Its genbank and embl are for bases only.
  const PROTEIN_FORMATS = { uniprot: "swiss", embl: "swiss", genbank: "refseqp" };
  const formatOf = ({ to, record }) => record.alphabet === "protein" ? PROTEIN_FORMATS[to] : to;
  const list = jobs.map((job) => `${formatOf(job)}::${job.path}\nfasta::${marker}\n`).join("");
  const args = [`@${folder.write("list", list)}`, "-feature", "-osformat", "fasta", "-auto"];
  const { stdout } = await run("seqret", [...args, "-stdout"], { cwd: folder.root });
  const texts = stdout.split(">marker\nACGT\n");
  return new Map(jobs.map(({ path }, i) => {
    const [, name, lines] = /^>([^\s;]+).*\n([^#]*)/m.exec(texts[i] ?? "") ?? [];
    return [path, name ? { name, sequence: lines.replaceAll("\n", "") } : { error: "no entry" }];
  }));
}

const TEXT_FORMATS = ["genbank", "embl", "uniprot"];
const JAVA = ["-XX:TieredStopAtLevel=1", "-cp", BIOJAVA_JARS.join(":"), script("ReadEntries.java")];

/** By what each needs: the formats that it knows, and a function from jobs to results by path. */
export const PEERS = {
  BioJava: {
    formats: [...TEXT_FORMATS, "insdseq", "uniprot-xml"],
    read: (jobs) => rowsOf("java", JAVA, jobs),
  },
  BioPerl: {
    formats: TEXT_FORMATS,
    read: (jobs) => rowsOf("perl", [script("read_entries.pl")], jobs),
  },
  Biopython: {
    formats: [...TEXT_FORMATS, "uniprot-xml"],
    read: (jobs) => rowsOf(PYTHON, [script("read_entries.py")], jobs),
  },
  EMBOSS: { formats: TEXT_FORMATS, read: seqret },
};

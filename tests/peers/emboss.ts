// A folder with data, indexes and an .embossrc that defines only local databases.
import { IndexedSequenceDB } from "../../mod.ts";
import { INTERNAL } from "../../obda/internal.ts";
import { collect, scratch } from "../support/files.ts";
import { flatdexOutput, outputOf, run } from "../support/run.ts";

const RESOURCES = `
RES plain [ type: Index ]
# Small pages make deep trees of few keys.
RES deep [ type: Index pagesize: 256 secpagesize: 256 ]
RESOURCE wide [ type: "Index" idlen: "40" acclen: 40 svlen: 40 deslen: 60 keylen: 60 orglen: 60 ]
RES mixed [ type: Index idlen: 20 pagesize: 1024 idpagesize: 800 accpagesize: 4096
  secpagesize: 1024 dessecpagesize: 600 cachesize: 300 ]
`;

export function embossSite() {
  const folder = scratch(), options = { cwd: folder.root, env: { EMBOSSRC: folder.root } };
  for (const name of ["data", "ours", "theirs"]) Deno.mkdirSync(folder.path(name));
  const define = (text) => folder.write(".embossrc", RESOURCES + text);
  const qualifiers = (
    where,
    args,
  ) => ["-auto", "-dbname", "db", "-directory", "data", "-indexoutdir", where, ...args];
  define("");
  return {
    ...folder,
    options,
    define,
    /** Runs EMBOSS's indexer, into `theirs`. It loops for ever on some headers. */
    theirs: (program, ...args) =>
      outputOf(program, qualifiers("theirs", args), {
        ...options,
        signal: AbortSignal.timeout(60_000),
      }),
    /** Runs ours, into `ours`, and defines the database as it says. */
    async ours(program, ...args) {
      const all = [program, ...qualifiers("ours", args), "-embossrc", ".embossrc"];
      define(await flatdexOutput(all, options));
    },
    open: (path, more) =>
      IndexedSequenceDB.open(folder.path(path), { dataDir: folder.path("data"), ...more }),
    /** The raw entries that EMBOSS finds, sorted. */
    async entret(query) {
      const { code, stdout, stderr } = await run("entret", ["-auto", "-stdout", query], options);
      if (code !== 0 && !/Unable to read/.test(stderr)) throw new Error(`${query}: ${stderr}`);
      return entriesIn(stdout);
    },
  };
}

export const entriesIn = (text) =>
  text.split(/^(?=>|ID {3}|LOCUS )/m).filter((entry) => entry).sort();

export async function fetched(db, key, namespace) {
  return entriesIn(
    await collect(db.streamByKey(key, { namespace, wildcards: true, onMissing() {} })),
  );
}

/** Every key of a field with the places that it leads to, as the index has them. */
export function contents(db, field) {
  const store = db.getIndexStore()[INTERNAL].build;
  const index = store.keyIndex(field);
  const places = (key) => Array.from(index.find(key), (one) => `${one.fileId}:${one.offset}`);
  return Array.from(index.keys(""), (key) => `${key} ${places(key).sort()}`);
}

// flatdex reads the EMBL CD-ROM layout and does not write it, so this does, for one FASTA file.

const number = (value, size) => Buffer.from(Uint32Array.of(value).buffer, 0, size);
const padded = (text, size) => Buffer.from(text.padEnd(size, "\0"));

function table(rows) {
  const records = rows.map((fields) => Buffer.concat(fields)), width = records[0].length;
  const size = 300 + width * rows.length;
  const header = [number(size, 4), number(rows.length, 4), number(width, 2), padded("db", 290)];
  return Buffer.concat([...header, ...records]);
}

/** The index files of `text`, whose headers are `>ID ACCESSION` in upper case and in order. */
export function cdRomFiles(dataName, text) {
  const entries = [...text.matchAll(/^>(\S+) (\S+)/gm)];
  return {
    "division.lkp": table([[number(1, 2), padded(dataName, 20)]]),
    "entrynam.idx": table(entries.map(({ 1: id, index }) => [
      padded(id, 12),
      number(index, 4),
      number(0, 4),
      number(1, 2),
    ])),
    "acnum.trg": table(entries.map(({ 2: key }, i) => [
      number(1, 4),
      number(i + 1, 4),
      padded(key, 8),
    ])),
    "acnum.hit": table(entries.map((_, i) => [number(i + 1, 4)])),
  };
}

// Tables, key lists, region lists and BED files as spreadsheets, R and Windows save them.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { Desk } from "./desk.ts";

const lines = (rows, delimiter) => rows.map((row) => `${row.join(delimiter)}\n`).join("");
const mapCells = (rows, change) => rows.map((row) => row.map(change));
const inQuotes = (cell) => `"${cell}"`;

/** Each saves rows in a way that changes nothing. */
const HARMLESS = {
  "as it is": lines,
  "a mark and CRLF": (...table) => `\ufeff${lines(...table).replaceAll("\n", "\r\n")}`,
  "no final newline": (...table) => lines(...table).trimEnd(),
  "Latin-1": (...table) => Buffer.from(lines(...table), "latin1"),
  "every cell in quotes": (rows, delimiter) => lines(mapCells(rows, inQuotes), delimiter),
  "spaces around cells": (rows, delimiter) => lines(mapCells(rows, (c) => ` ${c} `), delimiter),
  "empty columns": (rows, delimiter) => lines(rows.map((row) => [...row, "", ""]), delimiter),
  "empty rows": (rows, delimiter) => lines(rows.flatMap((row) => [[], ["", ""], row]), delimiter),
  "empty rows in quotes": (rows, delimiter) => lines([...rows, ['""', '""']], delimiter),
};

const LISTS_ONLY = {
  "CR alone": (...table) => lines(...table).replaceAll("\n", "\r"),
  "gzip": (...table) => gzipSync(lines(...table)),
  "comments": (...table) => `# made by hand, today\n${lines(...table)}#\n`,
  "no-break spaces": (rows, delimiter) => lines(mapCells(rows, (c) => `${c}\u00a0`), delimiter),
};

const FASTA = '>a\nACGTAC\n>µ\nGGCC\n>b;size=2;\nTT\n>"q"\nAA\n>q\nCC\n';

async function eachWay(ways, rows, delimiter, command, expected) {
  using desk = new Desk();
  desk.write("seqs", FASTA);
  for (const [way, save] of Object.entries(ways)) {
    desk.write("saved", save(rows, delimiter));
    const { code, stdout, stderr } = await desk.run(command);
    assert.deepEqual({ way, code, stdout, stderr }, { way, code: 0, stdout: expected, stderr: "" });
  }
}

async function outcome(content, command) {
  using desk = new Desk();
  desk.write("seqs", FASTA);
  desk.write("saved", content);
  return await desk.run(command);
}

const ROWS = [["a", "1", "x"], ["a", "2", "x"], ["µ", "3", "y"]];

for (const delimiter of "\t,;") {
  Deno.test(`a table with ${JSON.stringify(delimiter)} has its keys however it was saved`, async () => {
    const keys = `keys $/saved --table-delimiter ${delimiter} --format`;
    const ways = { ...HARMLESS, "sep=": (...table) => `sep=${delimiter}\n${lines(...table)}` };
    await eachWay(ways, ROWS, delimiter, `${keys} table`, "a\na\nµ\n");
    await eachWay(ways, ROWS, delimiter, `${keys} mrtab --key-column 3`, "x\ny\n");
    const titled = [["Table 2"], ["Table of genes", "", ""], ...ROWS];
    const { "spaces around cells": _, ...unpadded } = ways;
    await eachWay(unpadded, titled, delimiter, `${keys} mrtab --header-prefix Table`, "a\nµ\n");
  });

  Deno.test(`key and region lists with ${JSON.stringify(delimiter)} read however they were saved`, async () => {
    const ways = { ...HARMLESS, ...LISTS_ONLY, "sep=": (...table) => `sep=,\n${lines(...table)}` };
    const [keys, regions] = [[["µ"], ["a"]], [["µ"], ["a:2-3"]]];
    await eachWay(ways, keys, delimiter, "get $/seqs -f $/saved", ">µ\nGGCC\n>a\nACGTAC\n");
    await eachWay(ways, regions, delimiter, "faidx $/seqs -r $/saved", ">µ\nGGCC\n>a:2-3\nCG\n");
  });
}

Deno.test("a name that holds quotes or ends in a delimiter is taken as it is", async () => {
  for (const command of ["get $/seqs -f $/saved", "faidx $/seqs -r $/saved"]) {
    const { stdout } = await outcome('b;size=2;\n"q"\nq,\n"b;size=2;",\n', command);
    assert.equal(stdout, '>b;size=2;\nTT\n>"q"\nAA\n>q\nCC\n>b;size=2;\nTT\n');
  }
});

Deno.test("a BED file reads however it was saved", async () => {
  const ways = {
    ...HARMLESS,
    ...LISTS_ONLY,
    "pandas' floats": (...table) => lines(...table).replace(/\d/g, "$&.0"),
    "R's exponents": (...table) => lines(...table).replace(/\d/g, "$&e+00"),
  };
  const rows = [["a", "1", "4", "n", "0", "-"], ["µ", "0", "2"]];
  await eachWay(ways, rows, "\t", "faidx $/seqs --bed $/saved", ">a:2-4/rc\nACG\n>µ:1-2\nGG\n");
});

Deno.test("what is ambiguous in a table or list gets a message with its remedy", async () => {
  const table = "keys $/saved --format table", csv = `${table} --table-delimiter ,`;
  const [keys, regions, bed] = ["get $/seqs -f", "faidx $/seqs -r", "faidx $/seqs --bed"]
    .map((command) => `${command} $/saved`);
  const utf16 = Buffer.from("\ufeffa\t0\t2\r\n", "utf16le");
  const cases = [
    ...[table, keys, regions, bed].map((command) => [utf16, command, 1, /saved: .*UTF-16.*UTF-8/]),
    ["sep=;\na,1;2\n", csv, 1, /separated by ";". Set --table-delimiter/],
    ["Table 2\n\nid,value\na,1\n", csv, 0, /saved:3: .*line 1 has one.*--header-prefix/],
    ['"Table 2",,\nid,value,\n', csv, 0, /saved:2: .*line 1 has one.*--header-prefix/],
    ['a\t"two\nlines"\nb\tx\n', table, 0, /saved:1: .*no closing quote.*line break/],
    ["a,1\n", keys, 3, /"a,1".*no other columns/],
    ["a\tfirst\n", keys, 3, /"a\\tfirst".*no other columns/],
    [">a\n", keys, 3, /">a".*first word/],
    ["@a 1:N\n", keys, 3, /"@a 1:N".*first word/],
    ["#12\na\n", keys, 3, /"#12"/],
    ["region\na\n", regions, 3, /no sequence is named "region"/],
    ["chrom\tstart\tend\na\t0\t2\n", bed, 1, /saved:1: .*title, begin it with "#"/],
    ["a;0;2\n", bed, 1, /saved:1: .*tabs, not ";"/],
    ['"a","0","2"\n', bed, 1, /saved:1: .*tabs, not ","/],
    ["a\t0\t2\na\t0\t1.23E+08\n", bed, 1, /saved:2: .*whole numbers/],
    ["a\t1,000\t2,000\n", bed, 1, /saved:1: .*whole numbers/],
  ];
  for (const [content, command, status, message] of cases) {
    const { code, stderr } = await outcome(content, command);
    assert.match(stderr, message);
    assert.equal(code, status, stderr);
  }
});

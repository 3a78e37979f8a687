// The ways in which people's text files differ from clean ones, for every format and command.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { Desk } from "./desk.ts";
import { bgzf, END_BLOCK } from "./gzip.ts";
import { SAMPLES } from "./samples.ts";

const ALL = Object.keys(SAMPLES), XML = ["uniprot-xml", "insdseq"];
const TEXT_RECORDS = ["uniprot", "genbank", "embl"];
const except = (...names) => ALL.filter((name) => !names.includes(name));
const halves = (text) => [text.slice(0, text.length >> 1), text.slice(text.length >> 1)];
const withNote = (text) => text.replaceAll("NOTE", "5 µg");
const flipped = (bytes, at) => bytes.with(at, bytes.at(at) ^ 1);

/**
 * `make` turns a sample's text into the file. Every command must then print what it does for the
 * clean file, or for `like(text)`. Where a row has a pattern for them, the commands that stream,
 * those that index, or faidx alone must instead fail with such a message, and leave nothing.
 */
const ROWS = {
  "a byte-order mark": { make: (text) => `\ufeff${text}` },
  "CRLF": { make: (text) => text.replaceAll("\n", "\r\n") },
  "a mark, CRLF and no final newline": {
    make: (text) => `\ufeff${text.trimEnd().replaceAll("\n", "\r\n")}`,
  },
  "CRLF converted twice": { make: (text) => text.replaceAll("\n", "\r\r\n") },
  "CR alone": {
    formats: except(...XML),
    make: (text) => text.replaceAll("\n", "\r"),
    indexed: /:1: .*carriage return.*convert/,
  },
  "CR alone between tags": { formats: XML, make: (text) => text.replaceAll("\n", "\r") },
  "UTF-16": { make: (text) => Buffer.from(`\ufeff${text}`, "utf16le"), all: /UTF-16.*as UTF-8/ },
  "UTF-16 with no mark": {
    make: (text) => Buffer.from(text, "utf16le").swap16(),
    all: /UTF-16.*as UTF-8/,
  },
  "Latin-1": { make: (text) => Buffer.from(withNote(text), "latin1"), like: withNote },
  "no final newline": { make: (text) => text.trimEnd() },
  "blank lines around records": {
    make: (text, { recordEnd }) => `\n\n${text.split(recordEnd).join("\n \n")}\n\n`,
  },
  "files with marks joined": {
    formats: except(...XML, "sam"),
    make: (text, { recordEnd }) => text.split(recordEnd).map((part) => `\ufeff${part}`).join(""),
  },
  "a blank line inside a sequence": {
    formats: ["fasta", ...TEXT_RECORDS],
    make: (text) => text.replace(/^(GGCC| +MSTN| +(61 )?agag)/m, "\n$1"),
    faidx: /:3: a blank line inside/,
  },
  "comments": {
    formats: ["fasta"],
    make: (text) => `;note\n${text.replace(">two", "#ACGT\n>two")};end\n`,
  },
  "a comment inside a sequence": {
    formats: ["fasta"],
    make: (text) => text.replace("GGCC", ";ACGT\nGGCC"),
    faidx: /:3: a comment inside/,
  },
  "XML comments": {
    formats: XML,
    make: (text, { recordEnd }) => text.split(recordEnd).join("<!-- <entry><INSDSeq> -->\n"),
  },
  "a release banner": {
    formats: ["fasta", ...TEXT_RECORDS],
    make: (text) => `GBSYN1.SEQ   Sequence Data Bank\n\n   Release 260.0\n\n${text}`,
  },
  "a space before the name": {
    formats: ["fasta", "fastq"],
    make: (text) => text.replace("one", " one"),
    seen: (output) => output.replace(/^([>@]) one/m, "$1one"),
  },
  "a tab after the name": {
    formats: ["fasta", "fastq"],
    make: (text) => text.replace("one ", "one\t"),
    seen: (output) => output.replace(/one(\t|\\t)/, "one "),
  },
  "spaces at line ends": {
    formats: except("sam", "fastq"),
    make: (text) => text.replaceAll("\n", "  \n"),
  },
  "ragged lines": {
    formats: ["fasta"],
    make: (text) => text.replace("TTGG\nACG", "TT\nGGACG"),
    faidx: /:3: .* 8 residues and the first has 10/,
  },
  "wrapped FASTQ": {
    formats: ["fastq"],
    make: (text) => text.replace("ACGTT", "ACGT\nT").replace("I##", "I\n##"),
  },
  "XML on one line": { formats: XML, make: (text) => text.replace(/>\s+</g, "><") },
  "a newer release's namespace and elements": {
    formats: XML,
    make: (text) =>
      text.replace(
        /xmlns="https?:/,
        (old) => old.includes("ps:") ? 'xmlns="http:' : 'xmlns="https:',
      )
        .replace(/<(sequence|INSDSeq_sequence)\b/g, '<novel a="1"><name>x</name></novel>$&'),
    seen: (output) => output.replace(/"extras":\{"novel":[^}]*\},|,?"novel":\[[^\]]*\]/g, ""),
  },
  "a newer release's fields": {
    formats: TEXT_RECORDS,
    make: (text) => text.replace(/^KW|^KEYWORDS/gm, (old) => `${"ZZ".padEnd(12)}new\n${old}`),
    only: /^keys|^get.*(ONE|_TEST) TWO\S*$/,
  },
  "gzip in several members": {
    make: (text) => Buffer.concat(halves(text).map((half) => gzipSync(half))),
  },
  "BGZF files joined": { make: (text) => Buffer.concat(halves(text).map((half) => bgzf(half))) },
  "BGZF of a file from Windows": {
    make: (text) => bgzf(`\ufeff${text.replaceAll("\n", "\r\n")}`, 23),
  },
  "BGZF without its end block": {
    make: (text) => bgzf(text).subarray(0, -END_BLOCK.length),
    warning: /lacks the block that ends/,
  },
  "truncated gzip": { make: (text) => gzipSync(text).subarray(0, -9), all: /truncated/ },
  "truncated BGZF": { make: (text) => bgzf(text).subarray(0, -37), all: /truncated/ },
  "BGZF with a bad checksum": { make: (text) => flipped(bgzf(text), -36), all: /checksum/ },
  "bzip2": { make: () => "BZh91AY&SY\x01", all: /bzip2; decompress/ },
  "xz": { make: () => Buffer.from("\xfd7zXZ\0\0", "latin1"), all: /xz; decompress/ },
  "zip": { make: (text) => `PK\x03\x04${text}`, all: /zip archive/ },
  "tar.gz": {
    make: (text) => bgzf(`${"data".padEnd(257, "\0")}ustar`.padEnd(512, "\0") + text),
    all: /tar archive/,
  },
  "CRAM": { make: () => "CRAM\x03\0", all: /CRAM.*samtools/ },
  "an error page": { make: () => "<!DOCTYPE html>\n<title>404</title>\n", all: /HTML page/ },
  "a Git LFS pointer": {
    make: () => "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n",
    all: /Git LFS/,
  },
};

/** A fetched entry has the file's own layout, so only what else it holds is compared. */
function comparable(command, { bytes, stdout }, { seen = (output) => output }, isLatin1) {
  if (!/^get (?!.*--to)/.test(command)) {
    return seen(stdout.includes("\ufffd") && isLatin1 ? bytes.toString("latin1") : stdout);
  }
  return bytes.toString(isLatin1 ? "latin1" : "utf8")
    .replace(/^(;|ZZ ).*|<novel.*?<\/novel>/gm, "").replace(/\s+/g, "");
}

async function outcomes(desk, content, commands) {
  desk.clear();
  desk.write("data", content);
  const results = [];
  for (const command of commands) {
    const before = desk.files(), result = await desk.run(command);
    results.push({ ...result, left: desk.files().filter((name) => !before.includes(name)) });
  }
  return results;
}

for (const [name, row] of Object.entries(ROWS)) {
  Deno.test(`${name}: the clean file's result, or a message`, async () => {
    using desk = new Desk();
    const wrong = [];
    for (const format of row.formats ?? ALL) {
      const sample = SAMPLES[format], content = row.make(sample.text, sample);
      assert.notEqual(content, sample.text);
      const commands = [...sample.streams, ...sample.indexed].filter((one) =>
        row.only?.test(one) ?? true
      );
      const clean = row.like || row.only
        ? await outcomes(desk, row.like?.(sample.text) ?? sample.text, commands)
        : sample.clean ??= await outcomes(desk, sample.text, commands);
      for (const [i, result] of (await outcomes(desk, content, commands)).entries()) {
        const command = commands[i], { code, stderr, left } = result;
        const message = row.all ?? row[command.split(" ")[0]] ??
          (sample.indexed.includes(command) ? row.indexed : undefined);
        const isRight = message
          ? code === 1 && message.test(stderr) && stderr.includes("$/data") && left.length === 0
          : code === 0 && clean[i].code === 0 &&
            comparable(command, result, row, name === "Latin-1") ===
              comparable(command, clean[i], {}) &&
            (!row.warning || left.length === 0 && !sample.streams.includes(command) ||
              row.warning.test(stderr));
        if (!isRight) wrong.push(`${format}: ${command}: ${code} ${stderr || result.stdout}`);
      }
    }
    assert.ok(wrong.length === 0, wrong.map((line) => line.trim().slice(0, 220)).join("\n"));
  });
}

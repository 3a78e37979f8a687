// Edits work on strings with a character for each byte.

const EDGES = [0, 1, 2, 127, 128, 255, 256, 2 ** 15, 2 ** 16 - 1, 2 ** 16, 2 ** 24, 2 ** 28 - 1]
  .concat(2 ** 29, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1);
const NUMBERS = [...EDGES, -1, 2 ** 32, 2 ** 48, 2 ** 53, "9".repeat(400), "1e999", "0.5", ""];
const VALUES = ["null", "true", "[]", "{}", '""', '"x"', "[[]]", "[null]", "-1", "1e18"];
const WORDS = [
  ..."\n\r\t\0 \"'()[]{}<>,;:.=^*@+-/\\|&#?%\xff\xb5",
  ...["\r\n", "\n\n", "//\n", "\xef\xbb\xbf", "\xc2\xb5", "\xe2\x80\xa8", "..", "../"],
  ...["__proto__", "constructor", "toString", "join(", "complement(", "order(", "{ECO:"],
  ...["<!--", "-->", "<![CDATA[", "]]>", "<?", "</", "/>", "&amp;", "&#0;", "&#x110000;", "&x;"],
];

/** The length of a long run, after which the patterns here would be slow themselves. */
const LONG = 150_000;

const spliced = (text, at, length, put = "") => text.slice(0, at) + put + text.slice(at + length);

function span(text, random) {
  const at = random.below(text.length);
  return [at, Math.min(text.length - at, 1 + random.below(random.choice([2, 16, 200])))];
}

/** Replaces one match of a pattern; `put` is also given all the matches. */
const swap = (pattern, put) => (text, random) => {
  const all = [...text.matchAll(pattern)], one = random.choice(all);
  return one ? spliced(text, one.index, one[0].length, String(put(random, one[0], all))) : text;
};
const another = (random, _, all) => random.choice(all)[0];

const ANY = [
  (text, random) => text.slice(0, random.below(text.length)),
  (text, random) => spliced(text, ...span(text, random)),
  (text, random) => spliced(text, random.below(text.length), 0, text.substr(...span(text, random))),
  (text, random) => spliced(text, random.below(text.length), 1, byte(random.below(256))),
];

/** Gives a value in JSON another type, which few other edits leave as valid JSON. */
function retype(text, random) {
  const values = text.matchAll(/(?<=":)(?=("[^"]*"|[\w.]+|\{[^{}]*\}|\[[^[\]]*\]))/g);
  const { index, 1: value } = random.choice([...values]);
  return spliced(text, index, value.length, random.choice(VALUES));
}

const LINE = /[^\n]+\n?/g, WORD = /\w+/g;
const TEXT = [
  ...ANY,
  (text, random) => spliced(text, random.below(text.length), random.below(2), random.choice(WORDS)),
  swap(/\d+/g, (random) => random.choice(NUMBERS)),
  swap(/\d+/g, (random, number) => Number(number) + random.choice([-1, 1])),
  swap(WORD, (random) => random.choice(["", ...WORDS])),
  swap(WORD, another),
  swap(/[^\w\s]/g, () => ""),
  swap(LINE, () => ""),
  swap(LINE, another),
  swap(LINE, (random, line) => `${line.slice(0, random.below(line.length))}\n`),
  swap(LINE, (_, line) => line + line),
  swap(/ \w+="[^"]*"/g, () => ""),
  swap(/<(\w+)[^<>]*>[^<]*<\/\1>/g, () => ""),
  (text, random) => {
    const [at, length] = span(text, random);
    return spliced(text, at, 0, text.substr(at, length).repeat(40));
  },
  longRun,
];

/** Brings out recursion and quadratic patterns. */
function longRun(text, random) {
  const [at, length] = span(text, random), own = text.substr(at, length);
  const line = text.slice(text.lastIndexOf("\n", at) + 1, text.indexOf("\n", at) + 1);
  const piece = random.choice([own, own, own[0], line, ...' 1a,.;({"']) || " ";
  const place = piece === line ? text.lastIndexOf("\n", at) + 1 : at;
  return spliced(text, place, 0, piece.repeat(LONG / piece.length));
}

const byte = (value) => String.fromCharCode(value & 255);

/** Index pages are mostly padding, so edits go near the bytes that are set. */
function busyPlace(text, random) {
  let at = 0;
  for (let tries = 0; tries < 200; tries++) {
    if (text[at = random.below(text.length)] !== "\0") break;
  }
  return Math.max(0, at + random.choice([0, 0, 0, -1, -3, -4, 1, 4, 8]));
}

const inPlace = (make) => (text, random) => {
  const at = busyPlace(text, random), put = make(random, text.charCodeAt(at), text);
  return spliced(text, at, put.length, put).slice(0, text.length);
};

const IN_PLACE = [
  inPlace((random, old) => byte(old ^ 1 << random.below(8))),
  inPlace((random, old) => byte(old + random.choice([-1, 1]))),
  inPlace((random) => random.choice("\0\xff").repeat(random.choice([1, 2, 4, 8]))),
  inPlace((random, _, text) => text.substr(busyPlace(text, random), random.choice([2, 4, 8]))),
  inPlace((random) => {
    const value = random.choice(EDGES), bytes = [0, 8, 16, 24].map((bits) => byte(value >>> bits));
    return (random.below(4) ? bytes : bytes.reverse()).join("");
  }),
];

const BINARY = [...ANY, ...IN_PLACE, ...IN_PLACE, ...IN_PLACE];

/** The bytes after one to four edits of the kind that suits them. */
export function mutate(bytes, random) {
  let text = Buffer.from(bytes).toString("latin1");
  if (/":\d/.test(text) && random.below(2)) return Buffer.from(retype(text, random), "latin1");
  const isBinary = text.includes("\0");
  // A file of fixed-width records that changes its size is refused before any record is read.
  const keepsSize = !isBinary && random.below(4) === 0;
  for (let edits = random.choice([1, 1, 2, 4]); edits > 0; edits--) {
    const edited = random.choice(isBinary ? BINARY : TEXT)(text, random);
    text = keepsSize ? edited.slice(0, text.length) + text.slice(edited.length) : edited;
    if (text.length > bytes.length + LONG / 2) break;
  }
  return Buffer.from(text, "latin1");
}

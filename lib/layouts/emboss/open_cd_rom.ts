// Opens the EMBL CD-ROM index that dbifasta and dbiflat write: sorted records of fixed length.
import { basename, join } from "node:path";
import { compareBytes, decodeText, encodeText, SPACE } from "../../core/bytes.ts";
import { damagedIndex, type DamagedIndexError } from "../../core/errors.ts";
import { type LocalFile, resolvePath, statIfPresent } from "../../core/files.ts";
import type { KeyIndex, LayoutIndex, Location } from "../layout_index.ts";
import { CD_ROM_FILES } from "../recognise.ts";
import { findDataFiles } from "./data_folder.ts";
import { EMBOSS_FIELDS, type EmbossField, FIELD_NAMES } from "./fields.ts";

const HEADER_LENGTH = 300;
const BLOCK_SIZE = 1 << 12;
const MAX_FILES = 0xffff;
/** After an id: its offset, a second offset, and its file. */
const ID_NUMBERS = 10;
/** Before any other key: how many hits it has, and the first of them. */
const KEY_NUMBERS = 8;
/** Runs of keys with one first word are kept if they are this long, up to so many keys in all. */
const LONG_RUN = 16, MOST_KEPT = 1 << 18;

/** The keys that have one first word, each with the numbers of its records. */
type Run = Map<string, number[]>;

/** One file of records, counted from 0 here and from 1 wherever the index names one. */
class Records {
  readonly name: string;
  readonly width: number;
  readonly count: number;
  readonly #file: LocalFile;
  #block = new Uint8Array(0);
  #first = 0;

  /** The header of a file of hits overstates their number where ids repeat. */
  constructor(file: LocalFile, leastWidth: number, isHits = false) {
    this.#file = file;
    if (file.size < HEADER_LENGTH) throw this.damaged("its header is cut short");
    const header = new Uint8Array(HEADER_LENGTH), view = new DataView(header.buffer);
    file.readSync(header, 0);
    const declared = view.getUint32(4, true);
    this.name = textOf(header.subarray(10, 30));
    this.width = view.getUint16(8, true);
    this.count = file.size === HEADER_LENGTH ? 0 : (file.size - HEADER_LENGTH) / this.width;
    const fits = Number.isInteger(this.count) && (this.count === 0 || this.width >= leastWidth);
    if (!fits || (isHits ? this.count > declared : this.count !== declared)) {
      throw this.damaged("its size does not fit its header");
    }
  }

  /** The bytes last until the next call. */
  at(index: number): Uint8Array {
    const { width } = this;
    if (!(index >= 0 && index < this.count)) throw this.damaged(`it has no record ${index + 1}`);
    if (index < this.#first || (index - this.#first) * width >= this.#block.length) {
      const perBlock = Math.ceil(BLOCK_SIZE / width);
      this.#first = index - index % perBlock;
      const length = Math.min(perBlock, this.count - this.#first) * width;
      if (length !== this.#block.length) this.#block = new Uint8Array(length);
      this.#file.readSync(this.#block, HEADER_LENGTH + this.#first * width);
    }
    return this.#block.subarray((index - this.#first) * width, (index - this.#first + 1) * width);
  }

  damaged(reason: string): DamagedIndexError {
    return damagedIndex(this.#file.path, reason);
  }
}

function withoutPadding(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : undefined);
}

function firstWord(key: Uint8Array): Uint8Array {
  const end = key.findIndex((byte) => byte <= SPACE);
  return end < 0 ? key : key.subarray(0, end);
}

function compareKeys(a: Uint8Array, b: Uint8Array): number {
  return compareBytes(a, 0, a.length, b, 0, b.length);
}

function textOf(bytes: Uint8Array): string {
  return decodeText(withoutPadding(bytes));
}

function numberAt(bytes: Uint8Array, at: number, length = 4): number {
  return bytes.subarray(at, at + length).reduceRight((sum, byte) => sum * 256 + byte, 0);
}

function idAt(ids: Records, index: number): Required<Omit<Location, "twins">> {
  const record = ids.at(index), end = ids.width - ID_NUMBERS;
  const id = textOf(record.subarray(0, end));
  return { id, offset: numberAt(record, end), fileId: numberAt(record, end + 8, 2) - 1 };
}

/**
 * EMBOSS sorts lines of a key, a space and an entry's number. So "A" may come before or after "A 2",
 * or both, in two records. Only the order of the keys' first words can be relied on.
 */
class CdRomIndex implements KeyIndex {
  readonly count: number;
  readonly limit = Infinity;
  readonly #ids: Records;
  readonly #keys: Records;
  readonly #hits?: Records;
  /** By the number of their first record. */
  readonly #runs = new Map<number, { run: Run; end: number }>();
  #keysKept = 0;

  constructor(ids: Records, keys = ids, hits?: Records) {
    this.count = (hits ?? ids).count;
    this.#ids = ids;
    this.#keys = keys;
    this.#hits = hits;
  }

  fold(text: string): string {
    return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  }

  /** dbiflat keeps the case of a GenBank id, and `-maxindex` cuts the other keys. */
  keysFor(token: string): string[] {
    const key = this.fold(token), width = this.#keys.width - KEY_NUMBERS;
    if (!this.#hits) return key === token ? [key] : [token, key];
    return key.length > width ? [key, key.slice(0, width)] : [key];
  }

  otherKeysFor(token: string): string[] {
    return this.#hits ? [] : this.#spellings(this.fold(token));
  }

  *find(key: string): Generator<Location> {
    const word = firstWord(encodeText(key)), start = this.#lowerBound(word);
    if (start === this.#keys.count || compareKeys(firstWord(this.#key(start)), word) !== 0) return;
    const indices = this.#runAt(start).run.get(key) ?? [];
    if (!this.#hits) {
      if (indices.length > 0) yield { ...idAt(this.#ids, indices[0]), id: undefined };
      return;
    }
    const seen = new Set<number>();
    for (const index of indices) {
      const record = this.#keys.at(index), first = numberAt(record, 4) - 1;
      for (let hit = first, end = first + numberAt(record, 0); hit < end; hit++) {
        const target = numberAt(this.#hits.at(hit), 0) - 1;
        if (!seen.has(target)) yield idAt(this.#ids, target);
        seen.add(target);
      }
    }
  }

  *keys(prefix: string): Generator<string> {
    for (const start of this.#hits ? [prefix] : this.#spellings(prefix)) {
      yield* this.#keysFrom(start);
    }
  }

  /** The ways in which keys begin with this text, in either case. */
  #spellings(folded: string): string[] {
    const isBeginning = (text: string) => {
      const index = this.#lowerBound(encodeText(text));
      return index < this.#keys.count && decodeText(this.#key(index)).startsWith(text);
    };
    return [...folded].reduce((starts, char) => {
      const cases = /[A-Z]/.test(char) ? [char, char.toLowerCase()] : [char];
      return starts.flatMap((start) => cases.map((one) => start + one)).filter(isBeginning);
    }, [""]);
  }

  *#keysFrom(prefix: string): Generator<string> {
    const word = firstWord(encodeText(prefix)), start = decodeText(word);
    for (let index = this.#lowerBound(word); index < this.#keys.count;) {
      if (!decodeText(this.#key(index)).startsWith(start)) return;
      const { run, end } = this.#runAt(index);
      const keys = [...run.keys()].filter((key) => key.startsWith(prefix));
      yield* keys.sort((a, b) => compareKeys(encodeText(a), encodeText(b)));
      if (start !== prefix) return;
      index = end;
    }
  }

  #runAt(start: number): { run: Run; end: number } {
    const known = this.#runs.get(start);
    if (known) return known;
    const word = firstWord(this.#key(start)).slice(), run: Run = new Map();
    let end = start;
    for (; end < this.#keys.count; end++) {
      const bytes = this.#key(end), order = compareKeys(firstWord(bytes), word);
      if (order < 0) throw this.#keys.damaged(`record ${end + 1} is out of order`);
      if (order > 0) break;
      const key = decodeText(bytes);
      if (!run.has(key)) run.set(key, []);
      run.get(key)!.push(end);
    }
    if (run.size < LONG_RUN) return { run, end };
    if (this.#keysKept + run.size > MOST_KEPT) {
      this.#runs.clear();
      this.#keysKept = 0;
    }
    this.#keysKept += run.size;
    this.#runs.set(start, { run, end });
    return { run, end };
  }

  #key(index: number): Uint8Array {
    const record = this.#keys.at(index);
    return withoutPadding(
      this.#hits ? record.subarray(KEY_NUMBERS) : record.subarray(0, -ID_NUMBERS),
    );
  }

  /** The first record whose first word does not sort before this one. */
  #lowerBound(word: Uint8Array): number {
    let low = 0;
    for (let high = this.#keys.count; low < high;) {
      const middle = Math.floor((low + high) / 2), found = this.#key(middle);
      // Zeroed records would send the search the wrong way.
      if (found.length === 0 && middle > 0) {
        throw this.#keys.damaged(`record ${middle + 1} has no key`);
      }
      if (compareKeys(firstWord(found), word) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export function openCdRom(
  folder: string,
  open: (part: string) => LocalFile,
  dataDir?: string,
): LayoutIndex {
  const ids = new Records(open(join(folder, CD_ROM_FILES.ids)), ID_NUMBERS + 1);
  const fields = new Map<EmbossField, KeyIndex>([["id", new CdRomIndex(ids)]]);
  for (const field of FIELD_NAMES.slice(1)) {
    const [keys, hits] = [".trg", ".hit"].map((end) =>
      join(folder, EMBOSS_FIELDS[field].cdRom + end)
    );
    if (!statIfPresent(keys) && !statIfPresent(hits)) continue;
    const tables = [new Records(open(keys), KEY_NUMBERS), new Records(open(hits), 4, true)];
    fields.set(field, new CdRomIndex(ids, ...tables));
  }
  const list = new Records(open(join(folder, CD_ROM_FILES.files)), 3);
  if (list.count > MAX_FILES) throw list.damaged("it lists too many files");
  const names = new Array<string>(list.count).fill("");
  for (let i = 0; i < list.count; i++) {
    const record = list.at(i), fileId = numberAt(record, 0, 2) - 1;
    if (names[fileId] !== "") throw list.damaged(`record ${i + 1} has a wrong file number`);
    names[fileId] = textOf(record.subarray(2)).trim();
  }
  const name = ids.name || basename(resolvePath(folder));
  return {
    layout: "cdrom",
    name,
    fields,
    ...findDataFiles(names, { path: folder, folder, name }, dataDir),
  };
}

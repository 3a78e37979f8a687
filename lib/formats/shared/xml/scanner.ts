import { quote } from "../../../core/errors.ts";
import type { EntryScanner, EntrySink, ScanContext } from "../../interpreter.ts";
import { MAX_NAME_LENGTH, type TagSplitter } from "./tags.ts";
import { FieldKeys } from "../record/field_keys.ts";

const COLON = 58;
export const MAX_XML_DEPTH = 256;
export const TOO_DEEP = `elements are nested over ${MAX_XML_DEPTH} deep`;

/** Is told of each element of an entry. `path` has the names from below the entry down to the element. */
export interface KeyFinder {
  /** Whether the element's text is wanted, or `"done"` if the rest of the entry has no keys. */
  open(path: string[], attribute: (name: string) => string | undefined): boolean | "done";
  text(path: string[], text: string): void;
  end?(): void;
}

export interface XmlSyntax {
  /** The names that an entry's element may have. */
  entries: string[];
  /** Those of the element around the entries. */
  sets: string[];
  findKeys(entries: EntrySink, fields: FieldKeys | undefined): KeyFinder;
}

export const ENTITIES: Record<string, string> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  apos: "'",
};

function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g,
    (all, name, code) => {
      const point = Number(`0${code}`);
      return name ? ENTITIES[name] : point <= 0x10ffff ? String.fromCodePoint(point) : all;
    },
  );
}

/** The first start tag of an entry in bytes that begin anywhere, or -1. */
export function findEntryTag(bytes: Uint8Array, { entries }: XmlSyntax): number {
  // One character a byte, so that positions agree.
  const text = new TextDecoder("latin1").decode(bytes);
  return text.search(new RegExp(`<([\\w.-]+:)?(${entries.join("|")})[\\s/>]`));
}

/** Finds the entries of an XML file and their keys. Whether an entry is well formed shows on parsing. */
export class XmlScanner implements EntryScanner<TagSplitter> {
  readonly #entries: EntrySink;
  readonly #syntax: XmlSyntax;
  readonly #fields?: FieldKeys;
  readonly #fromStart: boolean;
  #tags!: TagSplitter;
  /** The open elements around the entries, and those within the entry. */
  readonly #outer: string[] = [];
  readonly #path: string[] = [];
  /** The name of the entry's element, prefix included. */
  #entryName = new Uint8Array(0);
  /** Set while the entry may have more keys. */
  #finder?: KeyFinder;
  #text: string | undefined;
  #sawOwnElement = false;
  /** Names by a hash of their bytes, which saves decoding each tag. */
  readonly #names: string[] = [];

  constructor(entries: EntrySink, syntax: XmlSyntax, context: ScanContext) {
    this.#entries = entries;
    this.#syntax = syntax;
    this.#fromStart = context.fromStart;
    this.#fields = FieldKeys.for(entries, context);
  }

  scan(tags: TagSplitter): void {
    const entries = this.#entries;
    this.#tags = tags;
    while (entries.isOpen && !this.#finder ? tags.nextNamed(this.#entryName) : tags.next()) {
      if (this.#text !== undefined) this.#gatherText(tags);
      if (tags.kind === "other" || tags.kind === "cdata") continue;
      if (!entries.isOpen) this.#outside(tags);
      else if (this.#isEntryTag(tags)) {
        if (tags.kind !== "end") {
          entries.fail("the entry is cut off: the next one begins before its end tag");
        }
        this.#end();
      } else if (this.#finder) this.#inside(tags, this.#finder);
    }
  }

  finish(): void {
    const entries = this.#entries, tags = this.#tags;
    tags.moveToEnd();
    if (entries.isOpen) entries.fail("the entry is cut off: the file ends before its end tag");
    if (!this.#sawOwnElement && !tags.isEmptyInput) {
      entries.fail(
        `it has no <${this.#syntax.sets[0]}> or <${this.#syntax.entries[0]}> element`,
        1,
      );
    }
    if (this.#outer.length > 0) {
      entries.fail(`the file is cut off: it ends before </${this.#outer.at(-1)}>`);
    }
    if (tags.isCut) entries.fail("the file is cut off: it ends within a tag");
  }

  #outside(tags: TagSplitter): void {
    const entries = this.#entries, name = this.#localName(tags);
    if (tags.kind === "end") {
      const open = this.#outer.pop();
      // A scan from within the file has not seen the elements around the entries begin.
      if (open === undefined && !this.#fromStart) return;
      if (open !== name) entries.fail(`the end tag ${quote(name)} has no start tag`);
    } else if (this.#syntax.entries.includes(name)) {
      this.#sawOwnElement = true;
      entries.begin();
      this.#entryName = tags.bytes.slice(tags.nameStart, tags.nameEnd);
      this.#finder = this.#syntax.findKeys(entries, this.#fields);
      if (tags.kind === "empty") this.#end();
    } else {
      this.#sawOwnElement ||= this.#syntax.sets.includes(name);
      if (tags.kind === "start") this.#outer.push(name);
      if (this.#outer.length > MAX_XML_DEPTH) entries.fail(TOO_DEEP);
    }
  }

  #inside(tags: TagSplitter, finder: KeyFinder): void {
    const path = this.#path;
    if (tags.kind !== "end") {
      path.push(this.#localName(tags));
      if (path.length >= MAX_XML_DEPTH) this.#entries.fail(TOO_DEEP);
      const wanted = finder.open(path, this.#attribute);
      if (wanted === "done") return this.#endKeys();
      this.#text = wanted ? "" : undefined;
    }
    if (tags.kind !== "start") {
      const text = this.#text?.trim();
      if (text) finder.text(path, text);
      this.#text = undefined;
      path.pop();
    }
    tags.keepsText = this.#text !== undefined;
  }

  #gatherText(tags: TagSplitter): void {
    if (this.#text!.length > 1 << 16) return; // Too long for a key already.
    this.#text += unescaped(tags.text(tags.textStart, tags.start));
    if (tags.kind === "cdata") {
      this.#text += tags.text(tags.start + "<![CDATA[".length, tags.end - "]]>".length);
    }
  }

  readonly #attribute = (name: string): string | undefined => {
    const tag = this.#tags.text(this.#tags.nameEnd, this.#tags.end);
    for (const [, key, value] of tag.matchAll(/\s([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g)) {
      if (key === name) return unescaped(value.slice(1, -1));
    }
  };

  #endKeys(): void {
    this.#finder?.end?.();
    this.#finder = undefined;
    this.#text = undefined;
    this.#path.length = 0;
    this.#tags.keepsText = false;
  }

  #end(): void {
    this.#endKeys();
    this.#fields?.report();
    this.#entries.include();
    this.#entries.end();
  }

  #isEntryTag({ bytes, nameStart, nameEnd }: TagSplitter): boolean {
    const name = this.#entryName;
    return nameEnd - nameStart === name.length &&
      name.every((byte, i) => bytes[nameStart + i] === byte);
  }

  #localName(tags: TagSplitter): string {
    const { bytes, nameEnd } = tags;
    if (nameEnd - tags.nameStart > MAX_NAME_LENGTH) {
      this.#entries.fail(`the name of an element is over ${MAX_NAME_LENGTH} bytes long`);
    }
    let start = nameEnd, hash = 0;
    while (start > tags.nameStart && bytes[start - 1] !== COLON) {
      start--;
      hash = (31 * hash + bytes[start]) & 1023;
    }
    const known = this.#names[hash] ?? "";
    let same = 0;
    while (same < known.length && known.charCodeAt(same) === bytes[start + same]) same++;
    if (same === nameEnd - start && same === known.length) return known;
    this.#names[hash] = tags.text(start, nameEnd);
    return this.#names[hash];
  }
}

/** The local name of the root element and what follows it, past any declarations and comments. */
export function rootOf(head: string): { name: string; rest: string } | undefined {
  const prolog =
    /\s*(?:<\?[^]*?\?>|<!--[^]*?-->|<![A-Z](?:[^>["']|"[^"]*"|'[^']*')*[>[]|%\w+;|\]\s*>)/y;
  let at = 0;
  while (prolog.test(head)) at = prolog.lastIndex;
  const [, name, rest] = /^\s*<(?:[\w.-]+:)?([\w.-]+)([^]*)/.exec(head.slice(at)) ?? [];
  return name ? { name, rest } : undefined;
}

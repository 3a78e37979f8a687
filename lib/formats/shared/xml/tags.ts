import { CR, decodeText, LF, SPACE, TAB } from "../../../core/bytes.ts";
import { CHUNK_SIZE, type SplitRules } from "../../../io/lines.ts";
import { growMemory } from "../../../kernels/kernel.ts";
import { createMarkupKernel, type MarkupKernel } from "../../../kernels/markup.ts";
import type { Splitter } from "../../interpreter.ts";

export type TagKind = "start" | "end" | "empty" | "cdata" | "other";

/** The most that one tag, comment, CDATA section or key may take. */
export const MAX_MARKUP_LENGTH = 16 << 20;
export const MAX_NAME_LENGTH = 256;
/** A margin is the blanks between a tag and the edge of its line. Only this many count as one. */
const MAX_MARGIN = 1024;
const PADDING = 512;
const USUAL_SIZE = 2 * CHUNK_SIZE;
const OPEN = 60, CLOSE = 62, SLASH = 47, BANG = 33, QUESTION = 63;
const QUOTE = 34, APOSTROPHE = 39, BRACKET = 91;

/**
 * Finds the tags in XML bytes, a chunk at a time and whatever the line breaks, for an index to find
 * entries by. It is no parser. A tag's span takes in its margins if it begins or ends a line.
 */
export class TagSplitter implements Splitter {
  static readonly #idle: TagSplitter[] = [];

  bytes!: Uint8Array;
  kind: TagKind = "other";
  /** The tag is `bytes` from `start` up to `end`, and the text before it begins at `textStart`. */
  start = 0;
  end = 0;
  textStart = 0;
  nameStart = 0;
  nameEnd = 0;
  /** Whether the text after this tag must outlast the chunk. */
  keepsText = false;
  readonly #kernel: MarkupKernel = createMarkupKernel();
  #rules!: SplitRules;
  #filled = 0;
  /** Where the search goes on. */
  #at = 0;
  /** File offset of `bytes[0]`. */
  #base = 0;
  #isLast = false;
  #countedTo = 0;
  #lineEnds = 0;

  private constructor() {
    this.#grow(USUAL_SIZE);
  }

  static acquire(rules: SplitRules): TagSplitter {
    const splitter = TagSplitter.#idle.pop() ?? new TagSplitter();
    splitter.#rules = rules;
    splitter.restart(0);
    return splitter;
  }

  release(): void {
    if (TagSplitter.#idle.length < 4 && this.bytes.length <= USUAL_SIZE) {
      TagSplitter.#idle.push(this);
    }
  }

  restart(offset: number): void {
    this.bytes[0] = LF; // The input begins a line.
    this.#filled = 1;
    this.#at = 1;
    this.#countedTo = 1;
    this.start = 1;
    this.end = 1;
    this.textStart = 1;
    this.#base = offset - 1;
    this.#lineEnds = 0;
    this.#isLast = false;
    this.keepsText = false;
  }

  makeRoom(): number {
    const dropped = this.#keptFrom();
    if (this.#filled - dropped > MAX_MARKUP_LENGTH) this.#rules.onLongLine(this.number);
    this.#countTo(dropped);
    this.bytes.copyWithin(0, dropped, this.#filled);
    this.#base += dropped;
    this.#filled -= dropped;
    this.#countedTo -= dropped;
    this.#at -= dropped;
    this.end = Math.max(0, this.end - dropped);
    this.start = this.end;
    const needed = this.#filled + CHUNK_SIZE + PADDING;
    if (needed > this.bytes.length) this.#grow(2 * needed);
    return this.#filled;
  }

  split(length: number): void {
    this.#filled += length;
  }

  splitRest(): void {
    this.#isLast = true;
    this.bytes.fill(SPACE, this.#filled, this.#filled + PADDING);
  }

  /** Moves to the next tag, comment or the like; false when the chunk has no more. */
  next(): boolean {
    this.#at = this.#kernel.findByte(this.#at, this.#filled, OPEN);
    return this.#at < this.#filled && this.#take();
  }

  /** Like `next`, but passes over most of the tags that do not have this name. */
  nextNamed(name: Uint8Array): boolean {
    const { length } = name, limit = this.#filled - (this.#isLast ? 0 : length + 2);
    if (this.#at >= limit) return false;
    this.#at = this.#kernel.findMarkup(this.#at, limit, length, name[length - 1]);
    return this.#at < limit && this.#take();
  }

  /** Whether the input has ended within a tag. */
  get isCut(): boolean {
    return this.#at < this.#filled;
  }

  get isEmptyInput(): boolean {
    return this.#base + this.#filled === 0;
  }

  /** The line of the tag; once the input has ended, the last line. */
  get number(): number {
    this.#countTo(this.start);
    return this.#lineEnds + 1;
  }

  /** Makes `number` that of the input's last line. */
  moveToEnd(): void {
    this.start = Math.max(this.start, this.#filled - 1);
  }

  get offset(): number {
    const margin = this.#marginBefore(this.start), before = this.bytes[margin - 1];
    return this.#base + (before === LF || before === CR ? margin : this.start);
  }

  get endOffset(): number {
    const margin = this.#marginAfter(this.end);
    if (margin === this.#filled) return this.#base + margin;
    return this.#base + (this.bytes[margin] === LF ? margin + 1 : this.end);
  }

  get unfinishedOffset(): number {
    return Math.max(0, this.#base + this.#keptFrom());
  }

  text(start: number, end: number): string {
    return decodeText(this.bytes, start, end);
  }

  #keptFrom(): number {
    return Math.max(0, this.#marginBefore(this.keepsText ? this.end : this.#at) - 1);
  }

  #marginBefore(from: number): number {
    const { bytes } = this, limit = Math.max(0, from - MAX_MARGIN);
    while (from > limit && (bytes[from - 1] === SPACE || bytes[from - 1] === TAB)) from--;
    return from;
  }

  #marginAfter(from: number): number {
    const { bytes } = this, limit = Math.min(this.#filled, from + MAX_MARGIN);
    while (from < limit && (bytes[from] === SPACE || bytes[from] === TAB || bytes[from] === CR)) {
      from++;
    }
    return from;
  }

  #countTo(position: number): void {
    if (position <= this.#countedTo) return;
    this.#lineEnds += this.#kernel.countLines(this.#countedTo, position);
    this.#countedTo = position;
  }

  /** Makes the markup at `#at` the current one, if all of it and its margin are there. */
  #take(): boolean {
    const { bytes } = this, start = this.#at, second = bytes[start + 1];
    let end: number, kind: TagKind = "other";
    if (!this.#isLast && start + "<![CDATA[".length > this.#filled) return false;
    if (second === QUESTION) end = this.#after("?>", start + 2);
    else if (second !== BANG) {
      end = this.#afterTag(start + 1);
      kind = second === SLASH ? "end" : bytes[end - 2] === SLASH ? "empty" : "start";
      this.nameStart = start + (second === SLASH ? 2 : 1);
      let at = this.nameStart;
      while (at < end && bytes[at] > SPACE && bytes[at] !== SLASH && bytes[at] !== CLOSE) at++;
      this.nameEnd = at;
    } else if (this.#has("--", start + 2)) end = this.#after("-->", start + 4);
    else if (this.#has("[CDATA[", start + 2)) {
      end = this.#after("]]>", start + "<![CDATA[".length);
      kind = "cdata";
    } else end = this.#afterTag(start + 2, BRACKET); // The declarations in a DOCTYPE's [ ] come one by one.
    if (end < 0 || (!this.#isLast && this.#marginAfter(end) === this.#filled)) return false;
    this.textStart = this.end;
    this.kind = kind;
    this.start = start;
    this.end = end;
    this.#at = end;
    return true;
  }

  #has(text: string, at: number): boolean {
    for (let i = 0; i < text.length; i++) {
      if (this.bytes[at + i] !== text.charCodeAt(i)) return false;
    }
    return true;
  }

  /** The position after the next `closer`, which ends in ">"; or -1. */
  #after(closer: string, from: number): number {
    for (let at = from + closer.length - 1; at < this.#filled; at++) {
      at = this.#kernel.findByte(at, this.#filled, CLOSE);
      if (at < this.#filled && this.#has(closer, at + 1 - closer.length)) return at + 1;
    }
    return -1;
  }

  /** The position after the next ">" or `other` that is not quoted; or -1. */
  #afterTag(from: number, other = CLOSE): number {
    const { bytes } = this, filled = this.#filled;
    for (let at = from; at < filled; at++) {
      const byte = bytes[at];
      if (byte === CLOSE || byte === other) return at + 1;
      if (byte === QUOTE || byte === APOSTROPHE) at = this.#kernel.findByte(at + 1, filled, byte);
    }
    return -1;
  }

  #grow(size: number): void {
    growMemory(this.#kernel.memory, size);
    this.bytes = new Uint8Array(this.#kernel.memory.buffer);
  }
}

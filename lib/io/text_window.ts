import { decodeText } from "../core/bytes.ts";

const SIZE = 8 << 10;
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Decodes short spans of one buffer. A decoder's call costs more than kilobytes of its work. */
export class TextWindow {
  #text = "";
  #from = 0;
  #to = 0;

  /** To be called when the bytes change. */
  clear(): void {
    this.#from = this.#to = 0;
  }

  text(bytes: Uint8Array, start: number, end: number): string {
    if (start < this.#from || end > this.#to) {
      const part = bytes.subarray(start, Math.max(end, start + SIZE)), text = decoder.decode(part);
      [this.#from, this.#to] = [start, start + part.length];
      // Only in ASCII is a position in the bytes one in the text.
      this.#text = text.length === part.length && !text.includes("\ufffd") ? text : "";
    }
    if (this.#text === "") return decodeText(bytes, start, end);
    return this.#text.slice(start - this.#from, end - this.#from);
  }
}

import { decode } from "./files.ts";

export class Random {
  constructor(seed) {
    this.state = seed;
  }

  /** Uniform in [0, 1): a Weyl sequence through MurmurHash3's finaliser. */
  next() {
    let x = this.state = (this.state + 0x9e3779b9) | 0;
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
  }

  below(limit) {
    return Math.floor(this.next() * limit);
  }

  choice(items) {
    return items[this.below(items.length)];
  }

  exponential(mean) {
    return -mean * Math.log(1 - this.next());
  }

  normal(mean, deviation) {
    return mean + deviation * Math.sqrt(this.exponential(2)) * Math.cos(2 * Math.PI * this.next());
  }

  letters(alphabet, length) {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = alphabet.charCodeAt(this.below(alphabet.length));
    return decode(bytes);
  }

  shuffled(items) {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }
}

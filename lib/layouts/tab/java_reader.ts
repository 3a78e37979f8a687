// Reads Java's serialization format as plain data. No class is loaded and nothing is run.
import { damagedIndex } from "../../core/errors.ts";
import { JAVA_MAGIC } from "../recognise.ts";
import { FIRST_HANDLE, HAS_WRITE_METHOD, TAG } from "./java_format.ts";

/** Numbers and booleans are passed over, and read as `null`. */
export type JavaValue = null | string | JavaValue[] | JavaObject | JavaClass;

export class JavaObject {
  className = "";
  readonly fields: Map<string, JavaValue> = new Map();
}

class JavaClass {
  name = "";
  flags = 0;
  readonly fields: { type: string; name: string }[] = [];
  parent: JavaClass | null = null;
}

const MAX_DEPTH = 64;
const MAX_VALUES = 1 << 22;
const PRIMITIVE_SIZES = new Map(Object.entries({ B: 1, Z: 1, C: 2, S: 2, I: 4, F: 4, J: 8, D: 8 }));

export class JavaReader {
  readonly #path: string;
  readonly #bytes: Uint8Array;
  readonly #handles: JavaValue[] = [];
  #at = JAVA_MAGIC.length;
  #values = 0;

  constructor(path: string, bytes: Uint8Array) {
    this.#path = path;
    this.#bytes = bytes;
  }

  get isAtEnd(): boolean {
    return this.#at >= this.#bytes.length;
  }

  read(depth = 0): JavaValue {
    if (depth > MAX_DEPTH) this.#fail("its objects are nested too deeply");
    if (++this.#values > MAX_VALUES) this.#fail("it holds too many objects");
    const tag = this.#number(1);
    switch (tag) {
      case TAG.null:
        return null;
      case TAG.reference:
        return this.#handles[this.#number(4) - FIRST_HANDLE] ??
          this.#fail("a reference leads nowhere");
      case TAG.string:
      case TAG.longString:
        return this.#keep(this.#text(this.#number(tag === TAG.string ? 2 : 8)));
      case TAG.block:
      case TAG.longBlock:
        this.#take(this.#number(tag === TAG.block ? 1 : 4));
        return null;
      case TAG.classDescription:
        return this.#description(depth);
      case TAG.class:
        return this.#keep(this.#class(depth));
      case TAG.enum:
        this.#keep(this.#class(depth));
        return this.read(depth + 1);
      case TAG.object:
        return this.#object(depth);
      case TAG.array:
        return this.#array(depth);
      default:
        this.#fail(`it has the unknown tag ${tag}`);
    }
  }

  #description(depth: number): JavaClass {
    const described = this.#keep(new JavaClass());
    described.name = this.#text(this.#number(2));
    this.#take(8); // The UID, which differs between builds of BioJava.
    described.flags = this.#number(1);
    for (let left = this.#number(2); left > 0; left--) {
      const type = String.fromCharCode(this.#number(1)), name = this.#text(this.#number(2));
      if (!PRIMITIVE_SIZES.has(type)) this.read(depth + 1);
      described.fields.push({ type, name });
    }
    this.#skipAnnotations(depth);
    const parent = this.read(depth + 1);
    described.parent = parent instanceof JavaClass ? parent : null;
    return described;
  }

  #class(depth: number): JavaClass {
    const found = this.read(depth + 1);
    return found instanceof JavaClass ? found : this.#fail("an object has no class");
  }

  #object(depth: number): JavaObject {
    const lineage = [this.#class(depth)], object = this.#keep(new JavaObject());
    object.className = lineage[0].name;
    while (lineage[0].parent) {
      if (lineage.unshift(lineage[0].parent) > MAX_DEPTH) this.#fail("a class extends itself");
    }
    for (const { fields, flags } of lineage) {
      for (const { type, name } of fields) {
        const size = PRIMITIVE_SIZES.get(type);
        if (size) this.#take(size);
        else object.fields.set(name, this.read(depth + 1));
      }
      if (flags & HAS_WRITE_METHOD) this.#skipAnnotations(depth);
    }
    return object;
  }

  #array(depth: number): JavaValue[] {
    const size = PRIMITIVE_SIZES.get(this.#class(depth).name[1]),
      items = this.#keep<JavaValue[]>([]);
    const count = this.#number(4);
    if (size) this.#take(size * count);
    else while (items.length < count) items.push(this.read(depth + 1));
    return items;
  }

  #skipAnnotations(depth: number): void {
    while (this.#bytes[this.#at] !== TAG.end) this.read(depth + 1);
    this.#at++;
  }

  #keep<T extends JavaValue>(value: T): T {
    this.#handles.push(value);
    return value;
  }

  #take(length: number): Uint8Array {
    if (length > this.#bytes.length - this.#at) this.#fail("it is cut short");
    return this.#bytes.subarray(this.#at, this.#at += length);
  }

  #number(length: number): number {
    return this.#take(length).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  /** Java's UTF-8 encodes UTF-16 units, one by one. */
  #text(length: number): string {
    const bytes = this.#take(length), units = new Uint16Array(length);
    let count = 0;
    for (let i = 0; i < length;) {
      const first = bytes[i++];
      let unit = first < 0x80 ? first : first & (first < 0xe0 ? 0x1f : 0x0f);
      for (let more = first < 0x80 ? 0 : first < 0xe0 ? 1 : 2; more > 0; more--) {
        unit = unit << 6 | bytes[i++] & 0x3f;
      }
      units[count++] = unit;
    }
    return new TextDecoder("utf-16le").decode(units.subarray(0, count));
  }

  #fail(reason: string): never {
    throw damagedIndex(this.#path, `${reason}, at byte ${this.#at}`);
  }
}

// Writes Java's serialization format, with no references: each object repeats its class.
import { concatBytes } from "../../core/bytes.ts";
import { JAVA_MAGIC } from "../recognise.ts";
import { HAS_WRITE_METHOD, SERIALIZABLE, TAG } from "./java_format.ts";

/** A class's name and its UID in hexadecimal. */
export type ClassName = readonly [name: string, uid: string];

const bytes = (...values: number[]) => Uint8Array.from(values);
const hex = (text: string) => Uint8Array.from(text.match(/../g)!, (pair) => parseInt(pair, 16));
const number = (value: number, length: number) => hex(value.toString(16).padStart(2 * length, "0"));

/** Java's UTF-8 encodes UTF-16 units, one by one. */
function utf(text: string): Uint8Array {
  const encoded: number[] = [];
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0 && unit < 0x80) encoded.push(unit);
    else if (unit < 0x800) encoded.push(0xc0 | unit >> 6, 0x80 | unit & 0x3f);
    else encoded.push(0xe0 | unit >> 12, 0x80 | unit >> 6 & 0x3f, 0x80 | unit & 0x3f);
  }
  return Uint8Array.from(encoded);
}

function name(text: string): Uint8Array {
  return concatBytes([number(utf(text).length, 2), utf(text)]);
}

function description([className, uid]: ClassName, fields: string[], flags: number): Uint8Array {
  const field = (text: string) => [utf("L"), name(text), string("Ljava/lang/Object;")];
  return concatBytes([
    bytes(TAG.classDescription),
    name(className),
    hex(uid),
    bytes(flags),
    number(fields.length, 2),
    ...fields.flatMap(field),
    bytes(TAG.end, TAG.null),
  ]);
}

export function string(text: string): Uint8Array {
  const encoded = utf(text), isLong = encoded.length > 0xffff;
  const tag = bytes(isLong ? TAG.longString : TAG.string);
  return concatBytes([tag, number(encoded.length, isLong ? 8 : 2), encoded]);
}

/** `written` is what the class's own `writeObject` adds after the fields. */
export function object(
  className: ClassName,
  fields: Record<string, Uint8Array> = {},
  written?: Uint8Array[],
): Uint8Array {
  return concatBytes([
    bytes(TAG.object),
    description(className, Object.keys(fields), SERIALIZABLE | (written ? HAS_WRITE_METHOD : 0)),
    ...Object.values(fields),
    ...written ? [...written, bytes(TAG.end)] : [],
  ]);
}

export function file(path: string): Uint8Array {
  const separator = bytes(TAG.block, 2, 0, 47);
  return object(["java.io.File", "042da4450e0de4ff"], { path: string(path) }, [separator]);
}

export function fileArray(paths: string[]): Uint8Array {
  const type = description(["[Ljava.io.File;", "a8b95e19fc300502"], [], SERIALIZABLE);
  return concatBytes([bytes(TAG.array), type, number(paths.length, 4), ...paths.map(file)]);
}

export function fileSet(paths: string[]): Uint8Array {
  // A capacity of 16 and a load factor of 0.75, then the size.
  const sizes = [bytes(TAG.block, 12), hex("000000103f400000"), number(paths.length, 4)];
  return object(["java.util.HashSet", "ba44859596b8b734"], {}, [...sizes, ...paths.map(file)]);
}

export function stream(...values: Uint8Array[]): Uint8Array {
  return concatBytes([bytes(...JAVA_MAGIC), ...values]);
}

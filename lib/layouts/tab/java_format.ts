// The constants of Java's serialization format.

export const TAG = {
  null: 0x70,
  reference: 0x71,
  classDescription: 0x72,
  object: 0x73,
  string: 0x74,
  array: 0x75,
  class: 0x76,
  block: 0x77,
  end: 0x78,
  longBlock: 0x7a,
  longString: 0x7c,
  enum: 0x7e,
} as const;

export const FIRST_HANDLE = 0x7e0000;
export const HAS_WRITE_METHOD = 1;
export const SERIALIZABLE = 2;

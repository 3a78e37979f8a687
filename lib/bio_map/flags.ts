import { checkOptions } from "../core/options.ts";

/** Conditions on the bits of FLAG: true if the bit must be set, false if it must not. */
export interface FlagConditions {
  /** 1: the read is one of a pair. */
  pairedInSeq?: boolean;
  /** 2: the pair is mapped properly. */
  pairedInMap?: boolean;
  /** 4. */
  unmappedQuery?: boolean;
  /** 8. */
  unmappedMate?: boolean;
  /** 16: the read is on the reverse strand. */
  strandQuery?: boolean;
  /** 32: its mate is. */
  strandMate?: boolean;
  /** 64. */
  readIsFirst?: boolean;
  /** 128. */
  readIsSecond?: boolean;
  /** 256. */
  alnNotPrimary?: boolean;
  /** 512. */
  failedQualCheck?: boolean;
  /** 1024. */
  duplicate?: boolean;
  /** 2048. */
  supplementary?: boolean;
}

/** From bit 0 up. */
const NAMES: (keyof FlagConditions)[] = [
  "pairedInSeq",
  "pairedInMap",
  "unmappedQuery",
  "unmappedMate",
  "strandQuery",
  "strandMate",
  "readIsFirst",
  "readIsSecond",
  "alnNotPrimary",
  "failedQualCheck",
  "duplicate",
  "supplementary",
];

export function flagTest(conditions: FlagConditions): (flag: number) => boolean {
  checkOptions(conditions, Object.fromEntries(NAMES.map((name) => [name, "boolean"])));
  const bitsThatAre = (value: boolean) =>
    NAMES.reduce((bits, name, bit) => conditions[name] === value ? bits | 1 << bit : bits, 0);
  const set = bitsThatAre(true), tested = set | bitsThatAre(false);
  return (flag) => (flag & tested) === set;
}

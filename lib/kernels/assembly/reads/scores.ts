import { lengthOf, SCORES, scratch } from "./table";

/** The character of score 0. */
export let zero: i32 = 33;
let isSolexa: bool = false;

export function setEncoding(zeroCharacter: i32, solexa: bool): void {
  zero = zeroCharacter;
  isSolexa = solexa;
}

/** Where a read's quality characters are. Solexa's are turned into Phred ones in `scratch`. */
export function phredScores(row: usize): usize {
  const scores = usize(load<u32>(row, SCORES));
  if (!isSolexa) return scores;
  // Solexa -5 to 10. From there on the two scales round to the same.
  const table = i8x16(65, 65, 66, 66, 67, 67, 68, 68, 69, 69, 70, 71, 72, 73, 74, 74);
  for (let i: usize = 0; i < lengthOf(row); i += 16) {
    const characters = v128.load(scores + i);
    v128.store(
      scratch + i,
      i8x16.max_u(characters, i8x16.swizzle(table, i8x16.sub(characters, i8x16.splat(59)))),
    );
  }
  return scratch;
}

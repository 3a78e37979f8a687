/** Replaces line ends and other control characters with a space. */
export function oneLine(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(/[^\P{Cc}\t]+/gu, " ") : text;
}

/** Whether every reader gives back exactly this space when a line ends in its place. */
function canBreak(text: string, at: number): boolean {
  return text[at] === " " && !' \t-"'.includes(text[at - 1]) &&
    !" \t/".includes(text[at + 1] ?? " ");
}

/**
 * Where the line that begins at `start` ends: at the last space that leaves it within `room`, or
 * else the first after that, or the end of the text. With `after`, only a space after that counts.
 */
export function lineEnd(text: string, start: number, room: number, after = ""): number {
  if (text.length - start <= room) return text.length;
  const fits = (at: number) => canBreak(text, at) && (!after || text[at - 1] === after);
  const limit = start + Math.max(1, room);
  let at = limit;
  while (at > start && !fits(at)) at--;
  if (at > start) return at;
  for (at = limit + 1; at < text.length && !fits(at);) at++;
  return Math.min(at, text.length);
}

/**
 * Lines of at most `width` characters, broken at spaces; only at those after `after`, if given.
 * A longer word sticks out, since a reader would put a space where it was cut.
 */
export function wrap(
  first: string,
  rest: string,
  words: string,
  width: number,
  after = "",
): string {
  const text = oneLine(words);
  let lines = "";
  for (let start = 0, prefix = first; start <= text.length; prefix = rest) {
    const end = lineEnd(text, start, width - prefix.length, after);
    lines += `${prefix}${text.slice(start, end)}\n`;
    start = end + 1;
  }
  return lines;
}

/** For text that readers join with no space: broken after a comma where there is one, else anywhere. */
export function wrapAnywhere(first: string, rest: string, unspaced: string, width: number): string {
  const text = oneLine(unspaced), room = width - rest.length;
  let lines = "", start = 0, prefix = first;
  for (; text.length - start > room; prefix = rest) {
    const piece = text.slice(start, start + room), length = piece.lastIndexOf(",") + 1 || room;
    lines += `${prefix}${piece.slice(0, length)}\n`;
    start += length;
  }
  return `${lines}${prefix}${text.slice(start)}\n`;
}

/** Each line of a text as it is, behind a prefix. */
export function verbatim(first: string, rest: string, text: string): string {
  return text.split("\n").map((line, i) => `${i === 0 ? first : rest}${oneLine(line)}\n`).join("");
}

/** Lines of six blocks of ten residues. `line` gets the blocks and the 0-based span that they cover. */
export function inBlocks(
  sequence: string,
  line: (blocks: string, start: number, end: number) => string,
): string {
  const pages: string[] = [];
  let lines: string[] = [];
  for (let start = 0; start < sequence.length; start += 60) {
    const end = Math.min(sequence.length, start + 60);
    let blocks = sequence.slice(start, start + 10);
    for (let at = start + 10; at < end; at += 10) blocks += " " + sequence.slice(at, at + 10);
    lines.push(line(blocks, start, end));
    // Joined as it goes, since the pieces of a chromosome take many times its size.
    if (lines.length < 1024) continue;
    pages.push(lines.join(""));
    lines = [];
  }
  return pages.join("") + lines.join("");
}

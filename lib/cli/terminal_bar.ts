// The line that shows how far a command has come.
import { basename } from "node:path";
import type { Progress } from "../core/options.ts";

const PHASES: Record<Progress["phase"], string> = {
  scan: "reading",
  write: "writing",
  verify: "verifying",
};
const SHORTEST_BAR = 8;
const LONGEST_BAR = 30;
/** A file's name is cut down to this before any figure is left out. */
const SHORTEST_NAME = 8;
/** A rate over fewer milliseconds says little. */
const RATE_DELAY = 200;

/** Follows the progress of one command, and words it. */
export class ProgressLine {
  readonly #job: string;
  readonly #file: string;
  #last?: Progress;
  #start = { time: 0, done: 0 };
  /** When `#last` came. */
  #heard = 0;

  /** `file` is named in steps that have none of their own. */
  constructor(job: string, file: string) {
    this.#job = job;
    this.#file = file;
  }

  /** `time` is in milliseconds. Of files that are read side by side, the first is followed. */
  update(progress: Progress, time: number): void {
    const last = this.#last, { phase, path, done } = progress;
    const isSameStep = last?.phase === phase && last.path === path && last.done <= done;
    const isBeside = last?.phase === phase && last.path !== path && time - this.#heard < 1000 &&
      last.done !== last.total;
    if (isBeside) return;
    if (!isSameStep) this.#start = { time, done };
    this.#last = progress;
    this.#heard = time;
  }

  /** The line in at most `width` columns. What does not fit goes: the bar, the step, the rate. */
  text(width: number): string {
    const { phase, path = this.#file } = this.#last!;
    const name = basename(path).replace(/\p{C}/gu, "?");
    const { amount, share, rate, left } = this.#figures();
    const choices = [
      [`${this.#job}: ${PHASES[phase]}`, words(amount, rate, left && `${left} left`)],
      [this.#job, words(amount, rate, left)],
      [this.#job, words(amount, left)],
    ];
    const roomIn = ([job, figures]: string[]) => width - job.length - figures.length - 2;
    const chosen = choices.find((one, i) =>
      roomIn(one) >= Math.min(widthOf(name), i === 0 ? Infinity : SHORTEST_NAME)
    );
    if (!chosen) return words(amount, this.#job).slice(0, width);
    const shown = shortened(name, roomIn(chosen));
    const cells = Math.min(LONGEST_BAR, roomIn(chosen) - widthOf(shown) - "[] ".length);
    const bar = share === undefined || cells < SHORTEST_BAR
      ? undefined
      : `[${"#".repeat(Math.round(share * cells)).padEnd(cells, "-")}]`;
    return words(chosen[0], shown, bar, chosen[1]);
  }

  #figures(): { amount: string; share?: number; rate?: string; left?: string } {
    const { phase, done, total } = this.#last!, unit = phase === "scan" ? "B" : "";
    const share = total ? Math.min(1, done / total) : undefined;
    const amount = share === undefined ? scaled(done, unit) : `${Math.floor(share * 100)}%`;
    const elapsed = this.#heard - this.#start.time;
    const perSecond = (done - this.#start.done) / elapsed * 1000;
    if (elapsed < RATE_DELAY || perSecond === 0) return { amount, share };
    const left = total ? clock(Math.max(0, total - done) / perSecond) : undefined;
    return { amount, share, rate: `${scaled(perSecond, unit)}/s`, left };
  }
}

function words(...parts: (string | undefined)[]): string {
  return parts.filter((part) => part).join(" ");
}

function scaled(value: number, unit: string): string {
  const prefixes = ["", "k", "M", "G", "T"];
  let step = 0;
  for (; value >= 999.5 && step < prefixes.length - 1; step++) value /= 1000;
  return value.toFixed(value < 9.95 && step > 0 ? 1 : 0) + prefixes[step] + unit;
}

function clock(seconds: number): string {
  const whole = Math.ceil(seconds), minutes = Math.floor(whole / 60);
  const two = (value: number) => String(value % 60).padStart(2, "0");
  return minutes < 60
    ? `${minutes}:${two(whole)}`
    : `${Math.floor(minutes / 60)}:${two(minutes)}:${two(whole)}`;
}

/** Never too little: from U+1100 on, where the wide characters begin, each counts as two. */
function widthOf(text: string): number {
  return [...text].reduce((sum, char) => sum + (char >= "\u1100" ? 2 : 1), 0);
}

/** Cuts out the middle, since both ends of a name tell it from its neighbours. */
function shortened(name: string, width: number): string {
  if (widthOf(name) <= width) return name;
  const chars = [...name];
  while (widthOf(chars.join("")) >= width) chars.splice(chars.length >> 1, 1);
  chars.splice((chars.length + 1) >> 1, 0, "~");
  return chars.join("");
}

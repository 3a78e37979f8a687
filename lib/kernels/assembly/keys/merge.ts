// Merges runs of sorted records. Of equal keys, that of the earlier run comes first. The runs play
// a knock-out tournament, so a record costs one comparison for each round.
import { copy } from "../shared/copy";
import { compareKeys, PREFIX, sizeOf, TAG, wordAt } from "./record";

// The table has a row for each run. The caller keeps some of the run's records from AT up to END:
// at least one whole one, or else none, and then the run is over. FIRST_TAG is added to their tags.
const AT: usize = 0, END: usize = 4, FIRST_TAG: usize = 8;
/** Row `m` also says which run lost match `m`. That match feeds match `m / 2`. */
const LOSER: usize = 12;
/** The beginning of the run's first key, which settles most matches. */
const WORD: usize = 16, ROW: usize = 24;

let table: usize = 0, runs: usize = 0, winner: usize = 0;
/** The run that the last `merge` stopped for, or -1. */
export let starved: isize = -1;

export function beginMerge(rows: usize, count: usize): void {
  table = rows;
  runs = count;
  for (let run: usize = 0; run < runs; run++) loadWord(table + ROW * run);
  winner = play(1);
}

/** For when the starved run has more records, or is known to be over. */
export function resumeMerge(): void {
  winner = replay(winner);
}

/** Writes records until they reach `limit`, or a run is starved, or all are over. Returns their end. */
export function merge(to: usize, limit: usize): usize {
  starved = -1;
  let run = winner;
  while (to < limit && !isOver(run)) {
    const record = usize(load<u32>(run, AT)), size = sizeOf(record), next = record + size;
    const end = usize(load<u32>(run, END));
    copy(record, size, to);
    store<u32>(to, load<u32>(record, TAG) + load<u32>(run, FIRST_TAG), TAG);
    to += size;
    store<u32>(run, next, AT);
    if (next + sizeOf(next) > end) {
      starved = isize((run - table) / ROW);
      break;
    }
    if (runs > 1) run = replay(run);
  }
  winner = run;
  return to;
}

function isOver(run: usize): bool {
  return load<u32>(run, AT) == load<u32>(run, END);
}

function loadWord(run: usize): u64 {
  const word = isOver(run) ? u64.MAX_VALUE : wordAt(load<u32>(run, AT) + PREFIX);
  store<u64>(run, word, WORD);
  return word;
}

/** For runs whose words are equal. */
function winsTie(one: usize, other: usize): bool {
  if (isOver(one) || isOver(other)) return !isOver(one);
  const order = compareKeys(load<u32>(one, AT) + PREFIX, load<u32>(other, AT) + PREFIX);
  return select(one < other, order < 0, order == 0);
}

function beats(one: usize, word: u64, other: usize, otherWord: u64): bool {
  return word == otherWord ? winsTie(one, other) : word < otherWord;
}

/** Run `r` stands in for match `runs + r`. */
function play(match: usize): usize {
  if (match >= runs) return table + ROW * (match - runs);
  const left = play(2 * match), right = play(2 * match + 1);
  const leftWins = beats(left, load<u64>(left, WORD), right, load<u64>(right, WORD));
  store<u32>(table + ROW * match, leftWins ? right : left, LOSER);
  return leftWins ? left : right;
}

/** Plays the last winner's matches again. Their outcomes cannot be foreseen, so none is branched on. */
function replay(run: usize): usize {
  let word = loadWord(run);
  for (let match = (runs + (run - table) / ROW) >> 1; match > 0; match >>= 1) {
    const row = table + ROW * match, rival = usize(load<u32>(row, LOSER));
    const rivalWord = load<u64>(rival, WORD), loses = beats(rival, rivalWord, run, word);
    store<u32>(row, select(run, rival, loses), LOSER);
    run = select(rival, run, loses);
    word = select(rivalWord, word, loses);
  }
  return run;
}

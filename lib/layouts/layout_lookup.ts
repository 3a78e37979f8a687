// Turns what another layout says into records, by reading each entry that it points at.
import type { Hits } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { damagedIndex, describePlace, quote, staleIndex, type Warning } from "../core/errors.ts";
import { yieldToEvents } from "../core/options.ts";
import type { DataSet } from "../entries/data_set.ts";
import { lineAtOffset } from "../entries/scan_data_file.ts";
import type { Format } from "../formats/interpreter.ts";
import { closing } from "../io/locations.ts";
import type { EmbossField } from "./emboss/fields.ts";
import { EntryFinder, type FoundEntry } from "./entry_finder.ts";
import { KeyCheck } from "./key_check.ts";
import type { KeyIndex, LayoutIndex, Location } from "./layout_index.ts";

const BATCH_SIZE = 1 << 17;
/** Naming a line means counting all before it. */
const MAX_LINES_NAMED = 11;
const BOM_LENGTH = 3;

interface Candidate {
  query: number;
  /** As the index has it. */
  key: string;
  location: Location;
  /** What was asked for, unless the key comes from a listing. */
  text?: string;
  /** Set once the entry has been seen to hold the key. */
  record?: StoreRecord;
  /** How the entry spells the key. Left out for a lone id that is spelt just as `text`. */
  spellings?: string[];
}

export interface LookupContext {
  index: LayoutIndex;
  location: string;
  data: DataSet;
  /** Throws if it is not known. */
  format(): Format;
  onWarning?(warning: Warning): void;
}

/** For each query that has one candidate or none, those. */
type Lone = (Candidate[] | undefined)[];

function loneInOnePass(index: KeyIndex, queries: readonly string[], areStored: boolean): Lone {
  const choices = queries.map((text) => areStored ? [text] : index.keysFor(text));
  return index.findLone!(choices.map(([key]) => key)).map((location, query) => {
    const [key] = choices[query], text = areStored ? undefined : queries[query];
    if (location) return [{ query, key, location, text, record: undefined, spellings: undefined }];
    return location === null && choices[query].length === 1 ? [] : undefined;
  });
}

/** In the order of the folded keys, neighbours share their reads. */
function loneInKeyOrder(
  folded: string[],
  candidatesOf: (query: number) => Iterable<Candidate>,
): Lone {
  const lone: Lone = new Array(folded.length);
  for (const query of [...folded.keys()].sort((a, b) => folded[a] < folded[b] ? -1 : 1)) {
    const [first, second] = candidatesOf(query);
    if (!second) lone[query] = first ? [first] : [];
  }
  return lone;
}

/** By file and offset. Numbers in typed arrays are compared far faster than those of objects. */
function inFileOrder(candidates: Candidate[]): Candidate[] {
  const files = Float64Array.from(candidates, ({ location }) => location.fileId);
  const offsets = Float64Array.from(candidates, ({ location }) => location.offset);
  const order = [...candidates.keys()];
  return order.sort((a, b) => files[a] - files[b] || offsets[a] - offsets[b]).map((i) =>
    candidates[i]
  );
}

export class LayoutLookup {
  /** How many times an entry has been found to lack the key that led to it. */
  misfiled = 0;
  readonly #context: LookupContext;
  #keyCheck?: KeyCheck;

  constructor(context: LookupContext) {
    this.#context = context;
  }

  /** The records of the keys in the order asked. `areStored` says that they come from a listing. */
  async *hits(
    queries: readonly string[],
    field: EmbossField,
    areStored = false,
    /** Judges the whole token where a listed key may have been cut. */
    fits?: (token: string, query: number) => boolean,
  ): AsyncGenerator<Hits> {
    const index = this.#context.index.fields.get(field)!;
    let batch: Candidate[] = [];
    const settle = async () => {
      const candidates = batch;
      batch = [];
      await this.#read(candidates, field);
      for (const one of fits ? candidates : []) {
        if (one.key.length < index.limit) continue;
        if (!one.spellings?.some((token) => fits!(token, one.query))) one.record = undefined;
      }
      return this.#choose(candidates, queries, field, areStored);
    };
    const keysFor = function* (token: string) {
      yield* index.keysFor(token);
      yield* index.otherKeysFor?.(token) ?? [];
    };
    const candidatesOf = function* (query: number): Generator<Candidate> {
      for (const key of areStored ? [queries[query]] : keysFor(queries[query])) {
        let isFound = false;
        for (const location of index.find(key)) {
          isFound = true;
          yield { query, key, location };
        }
        if (isFound) return;
      }
    };
    // Keys with many entries are left until their turn comes.
    const lone = index.findLone
      ? loneInOnePass(index, queries, areStored)
      : loneInKeyOrder(areStored ? [] : queries.map((query) => index.fold(query)), candidatesOf);
    for (let query = 0; query < queries.length; query++) {
      for (const candidate of lone[query] ?? candidatesOf(query)) {
        batch.push(candidate);
        if (batch.length === BATCH_SIZE) yield await settle();
      }
    }
    yield await settle();
  }

  async #read(candidates: Candidate[], field: EmbossField): Promise<void> {
    const { index, data, location: store } = this.#context;
    const inOrder = inFileOrder(candidates);
    for (let next = 0; next < inOrder.length;) {
      const { key, location: { fileId } } = inOrder[next];
      if (!index.files[fileId]) throw damagedIndex(store, `${quote(key)} is in an unknown file`);
      const file = await data.open(fileId);
      using _file = closing(file);
      const format = this.#context.format();
      this.#keyCheck ??= new KeyCheck(index, format);
      using finder = new EntryFinder(file, format);
      for (; inOrder[next]?.location.fileId === fileId; next++) {
        if (next % 1024 === 0) await yieldToEvents();
        const candidate = inOrder[next], { location: { offset }, text } = candidate;
        // An entry that has the very id asked for needs no other reading of it.
        const length = field === "id" && text !== undefined &&
          await finder.lengthIfNamed(offset, text);
        if (length) {
          candidate.record = { id: text, fileId, offset, length };
          continue;
        }
        const entry = await finder.entryFrom(offset);
        const fault = this.#judge(candidate, entry, field);
        if (fault) await this.#warnOfEntry(candidate.location, fault);
      }
    }
  }

  /** Fills in the candidate if the entry has its key. Says what is wrong if a peer misfiled it. */
  #judge(
    candidate: Candidate,
    entry: FoundEntry | undefined,
    field: EmbossField,
  ): string | undefined {
    const { key, location: { fileId, offset, id, twins } } = candidate, keyCheck = this.#keyCheck!;
    const { index, data } = this.#context;
    const stale = () =>
      staleIndex(
        data.path(fileId),
        `${this.#context.location} has ${quote(key)} at byte ${offset}, where no such entry is`,
        { offset, record: key },
      );
    // BioJava counts banners and blank lines into the entry that follows them.
    const slack = index.layout === "tab" ? Infinity : offset === 0 ? BOM_LENGTH : 0;
    if (!entry || entry.offset - offset > slack) throw stale();
    const ids = id === undefined ? undefined : keyCheck.spellings(entry, "id", id);
    const spellings = ids?.length === 0 ? [] : keyCheck.spellings(entry, field, key);
    if ((ids ?? spellings).length === 0) {
      const isIdAtFault = field === "id" || id !== undefined;
      if (!isIdAtFault || !twins?.header || !keyCheck.inheritsId(entry.head, twins.header)) {
        throw stale();
      }
      if (field !== "id") return undefined;
      return `the header did not fit EMBOSS's rule, so it was filed under the id ${quote(key)}`;
    }
    if (twins && entry.head.startsWith(">")) twins.header = entry.head;
    if (spellings.length === 0) {
      // A word leads to every entry of an id, and dbifasta keeps one entry for a repeated id.
      const why = "its id repeats, or the index is stale or damaged";
      return twins ? undefined : `${quote(key)} was filed under this entry, which lacks it: ${why}`;
    }
    const name = field === "id" ? spellings[0] : ids?.[0] ?? entry.name ?? key;
    candidate.record = { id: name, fileId, offset: entry.offset, length: entry.length };
    candidate.spellings = spellings;
  }

  /** Keeps the entries that differ from the query by no more than folding, its own spelling first. */
  #choose(
    candidates: Candidate[],
    queries: readonly string[],
    field: EmbossField,
    areStored: boolean,
  ): Hits {
    const index = this.#context.index.fields.get(field)!, hits: Hits = { queries: [], records: [] };
    for (let first = 0, next = 0; first < candidates.length; first = next) {
      const { query, key, record, spellings } = candidates[first], text = queries[query];
      while (candidates[next]?.query === query) next++;
      if (record && !spellings) {
        hits.queries.push(query);
        hits.records.push(record);
        continue;
      }
      const folded = areStored ? key : index.fold(text);
      const held = candidates.slice(first, next).filter(({ record }) => record);
      const isCut = folded !== key && !text.endsWith(";");
      const kept = isCut
        ? held.filter(({ spellings }) => spellings!.some((one) => index.fold(one) === folded))
        : held;
      const isExact = ({ spellings }: Candidate) => spellings!.includes(text);
      if (field === "id" && !areStored) kept.sort((a, b) => +isExact(b) - +isExact(a));
      for (const { record } of kept) {
        hits.queries.push(query);
        hits.records.push(record!);
      }
      if (!areStored && this.#context.index.layout === "emboss") {
        this.#explain(text, field, held, kept);
      }
    }
    return hits;
  }

  #explain(query: string, field: EmbossField, held: Candidate[], kept: Candidate[]): void {
    const { index, location: path, onWarning } = this.#context,
      { limit } = index.fields.get(field)!;
    const how =
      `An EMBOSS index ignores case and punctuation, and this one cuts keys to ${limit} characters`;
    const lower = query.toLowerCase(), spelt = ({ spellings }: Candidate) => spellings![0];
    // Case alone is worth a word only where it is all that tells two ids apart.
    const other =
      kept.find(({ spellings }) => !spellings!.some((one) => one.toLowerCase() === lower)) ??
        (field === "id" ? kept.find((one) => spelt(one) !== spelt(kept[0])) : undefined);
    const what = other
      ? `finds ${quote(spelt(other))}`
      : kept.length === 0 && held.length > 0 && !/[*?]/.test(query) &&
        `is not there, though EMBOSS would give ${quote(spelt(held[0]))} for it`;
    if (what) {
      onWarning?.({
        code: "keys-folded",
        message: `${how}: ${quote(query)} ${what}`,
        path,
        record: query,
      });
    }
  }

  async #warnOfEntry({ fileId, offset }: Location, fault: string): Promise<void> {
    const { data, onWarning } = this.#context, path = data.path(fileId);
    this.misfiled++;
    if (!onWarning) return;
    const line = this.misfiled <= MAX_LINES_NAMED ? await lineAtOffset(path, offset) : undefined;
    const message = `${describePlace({ path, line, offset })}: ${fault}; it is left out`;
    onWarning({ code: "misfiled", message, path, line, offset });
  }
}

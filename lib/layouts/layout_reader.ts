import type { Hits } from "../../obda/hits.ts";
import { damagedIndex, quote } from "../core/errors.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import type { IdRule } from "../entries/entry_check.ts";
import { type KeyListOptions, KeyPattern } from "../entries/key_filter.ts";
import { type Matches, PatternSet } from "../entries/pattern_set.ts";
import { StoreReader } from "../entries/store_reader.ts";
import { compareCounts, type Verification } from "../entries/verify.ts";
import type { KeyIndex } from "./layout_index.ts";
import type { LayoutStore } from "./layout_store.ts";

function foldPattern(pattern: string, index: KeyIndex): string {
  return pattern.replace(
    /\\[*?]|[^\\]+|\\(?![*?])\\?/g,
    (part) => /^\\[*?]$/.test(part) ? part : index.fold(part),
  );
}

/** Where keys have been cut, the index cannot say whether the rest of one matches. */
function storedPattern(pattern: string, index: KeyIndex): string {
  const folded = foldPattern(pattern, index), [prefix] = new KeyPattern(folded).literals;
  if (prefix.length <= index.limit) return folded;
  return `${prefix.slice(0, index.limit).replace(/[*?\\]/g, "\\$&")}*`;
}

/** Reads through a store whose keys may be folded, and whose lookups have checked each entry. */
export class LayoutReader extends StoreReader<LayoutStore> {
  override async *sortedKeys(options: KeyListOptions): AsyncGenerator<string[]> {
    const { namespace, pattern, prefix = "" } = options, index = this.snapshot.keyIndex(namespace);
    const start = index.fold(prefix).slice(0, index.limit);
    const isWanted = (key: string) => index.fold(key).startsWith(start);
    if (pattern !== undefined) {
      for await (const { keys } of this.matchingKeys([pattern], this.namespace(namespace))) {
        yield start === "" ? keys : keys.filter(isWanted);
      }
      return;
    }
    if (this.snapshot.config.manifest) await this.data.check("whole");
    yield* this.snapshot.keys(start, namespace);
    if (prefix.length > index.limit) this.#warnOfCuts(prefix, index);
  }

  override async *matchingKeys(patterns: readonly string[], name: string): AsyncGenerator<Matches> {
    const store = this.snapshot, index = store.keyIndex(name);
    if (store.config.manifest) await this.data.check("whole");
    const set = new PatternSet(patterns.map((pattern) => storedPattern(pattern, index)));
    // Only a CD-ROM index may hold keys that are not folded.
    const asMatched = store.layout === "cdrom" ? index.fold : undefined;
    let hasCutKeys = false;
    for (const prefix of set.prefixes) {
      for await (const keys of store.keys(prefix, name)) {
        hasCutKeys ||= keys.some((key) => key.length >= index.limit);
        yield set.match(keys, asMatched);
      }
    }
    for (const pattern of patterns) {
      const needsEnds = !/^[^*?]*\*+$/.test(pattern);
      if (pattern.split(/[*?]/, 1)[0].length > index.limit || (needsEnds && hasCutKeys)) {
        this.#warnOfCuts(pattern, index);
      }
    }
  }

  override async verify(options: TaskOptions): Promise<Verification> {
    const store = this.snapshot, { signal, onProgress } = options, counts: number[] = [];
    const misfiledBefore = store.misfiled;
    await store.checkChecksums(signal);
    await this.data.check("always", signal);
    for (const namespace of store.namespaces) {
      const index = store.keyIndex(namespace);
      let done = 0;
      index.check?.();
      for await (const keys of store.keys("", namespace)) {
        for await (const { records } of store.storedHits(keys, namespace)) {
          done += records.length;
          onProgress?.({ phase: "verify", done, total: index.count });
          await yieldToEvents(signal);
        }
      }
      counts.push(done);
    }
    const [entries, ...others] = counts;
    if (store.index.fields.has("id")) await compareCounts(this, entries, options);
    // With every entry listed no id repeats, which is the one other reason for such a key.
    if (store.misfiled > misfiledBefore) {
      throw damagedIndex(store.location, "a key is filed under an entry that lacks it");
    }
    if (store.config.manifest && entries !== store.count) {
      throw damagedIndex(store.location, `it has ${entries} of its ${store.count} entries`);
    }
    const secondaryKeys = others.reduce((sum, count) => sum + count, 0);
    return { files: store.config.files.length, entries, secondaryKeys };
  }

  protected override idRule(): IdRule {
    return "none";
  }

  protected override secondaryHits(keys: readonly string[], name: string): AsyncIterable<Hits> {
    return this.snapshot.secondaryHits(keys, name);
  }

  override listedHits(
    keys: readonly string[],
    name: string,
    patternOf: (query: number) => string,
  ): AsyncIterable<Hits> {
    const index = this.snapshot.keyIndex(name);
    const fits = (token: string, query: number) =>
      new KeyPattern(foldPattern(patternOf(query), index)).matches(index.fold(token));
    return this.snapshot.storedHits(keys, name, fits);
  }

  #warnOfCuts(pattern: string, { limit }: KeyIndex): void {
    const message = `This EMBOSS index cuts keys to ${limit} characters, so ${quote(pattern)} ` +
      "may miss longer ones";
    this.snapshot.onWarning?.({ code: "keys-cut", message, path: this.snapshot.location });
  }
}

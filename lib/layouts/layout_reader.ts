import { damagedIndex, quote } from "../core/errors.ts";
import type { Hits } from "../../obda/hits.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import type { IdRule } from "../entries/entry_check.ts";
import { keyFilter, type KeyListOptions } from "../entries/key_filter.ts";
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

/** Reads through a store whose keys may be folded, and whose lookups have checked each entry. */
export class LayoutReader extends StoreReader<LayoutStore> {
  override async *sortedKeys(options: KeyListOptions): AsyncGenerator<string[]> {
    const store = this.snapshot, { namespace } = options, index = store.keyIndex(namespace);
    if (store.config.manifest) await this.data.check("whole");
    const pattern = options.pattern && foldPattern(options.pattern, index);
    const prefix = index.fold(options.prefix ?? "").slice(0, index.limit);
    let filter = keyFilter({ prefix, pattern });
    const asked = options.pattern ?? options.prefix ?? "";
    // Where a key has been cut, the index cannot say whether the rest of it matches.
    if (filter.prefix.length > index.limit) {
      filter = keyFilter({ prefix: filter.prefix.slice(0, index.limit) });
    }
    let isDoubtful = asked.split(/[*?]/, 1)[0].length > index.limit;
    const needsEnds = pattern !== undefined && !/^[^*?]*\*+$/.test(pattern);
    for await (const keys of store.keys(filter.prefix, namespace)) {
      isDoubtful ||= needsEnds && keys.some((key) => key.length >= index.limit);
      // Only a CD-ROM index may hold keys that are not folded.
      yield store.layout === "cdrom"
        ? keys.filter((key) => filter.apply([index.fold(key)]).length > 0)
        : filter.apply(keys);
    }
    if (isDoubtful) this.#warnOfCuts(asked, index);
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
    _signal?: AbortSignal,
    pattern = "*",
  ): AsyncIterable<Hits> {
    const index = this.snapshot.keyIndex(name),
      filter = keyFilter({ pattern: foldPattern(pattern, index) });
    return this.snapshot.storedHits(
      keys,
      name,
      (token) => filter.apply([index.fold(token)]).length > 0,
    );
  }

  #warnOfCuts(pattern: string, { limit }: KeyIndex): void {
    const message = `This EMBOSS index cuts keys to ${limit} characters, so ${quote(pattern)} ` +
      "may miss longer ones";
    this.snapshot.onWarning?.({ code: "keys-cut", message, path: this.snapshot.location });
  }
}

// Which stores can be merged, and what the result says of itself.
import { DuplicateKeyError, quote } from "../../lib/core/errors.ts";
import type { TaskOptions } from "../../lib/core/options.ts";
import type { ListedFile, Manifest } from "../config.ts";
import { INVENTED_NAMESPACE, matchNamespace, ORDER_FILE } from "../file_names.ts";
import { Snapshot } from "../snapshot.ts";
import type { StoreSettings } from "../store_writer.ts";
import { cannotMerge, type MergeInput } from "./merge_input.ts";

/** The index of one file can join a database only if its keys are unique ids. */
export async function checkHasIds({ location, config, manifest }: MergeInput): Promise<void> {
  if (!manifest.parts[ORDER_FILE] || config.primaryNamespace !== INVENTED_NAMESPACE) return;
  using snapshot = await Snapshot.open(location);
  let last: [key: string, number: string] | undefined;
  for await (const pairs of config.secondaryNamespaces.includes("ID") ? snapshot.pairs("ID") : []) {
    for (const pair of pairs) {
      if (pair[0] === last?.[0]) {
        const [first, second] = (await snapshot.find([last[1], pair[1]]))
          .map(([record]) => ({ path: config.files[0].path, offset: record?.offset }));
        throw new DuplicateKeyError(pair[0], first, second);
      }
      last = pair;
    }
  }
  throw cannotMerge(location, "its entries have no keys");
}

/** What all stores must have in common, as a message would show it. */
const SHARED: Record<string, (store: MergeInput) => string> = {
  format: ({ config }) => config.format ?? "none",
  "set of options": ({ manifest }) => canonicalJson(manifest.notes),
  "primary namespace": ({ config }) => config.primaryNamespace,
  "way of making ids": ({ config }) => config.files[0]?.ids ?? "by the caller",
};

export function sharedSettings(stores: readonly MergeInput[], options: TaskOptions): StoreSettings {
  const [first] = stores;
  for (const store of stores) {
    for (const [what, show] of Object.entries(SHARED)) {
      if (show(store) === show(first)) continue;
      const reason = `all files of a database share one ${what}, and it has ${show(store)} ` +
        `where ${first.location} has ${show(first)}`;
      throw cannotMerge(store.location, reason);
    }
  }
  return {
    format: first.config.format,
    alphabet: sharedAlphabet(stores, options),
    primaryNamespace: first.config.primaryNamespace,
    keyLengths: loosestLengths(stores),
    notes: first.manifest.notes,
  };
}

/** As in one build: protein if any file is, and otherwise that of the first with entries. */
function sharedAlphabet(stores: readonly MergeInput[], { onWarning }: TaskOptions) {
  const filled = stores.filter(({ config }) => config.files.some(({ size }) => size > 0));
  const { location, config } = filled.find(({ config }) => config.alphabet === "protein") ??
    filled[0] ?? stores[0];
  const other = filled.find((store) => store.config.alphabet !== config.alphabet);
  if (other) {
    const message = `${other.location} looks like ${other.config.alphabet} and ${location} like ` +
      `${config.alphabet}. BioJava reads a whole store in one alphabet`;
    onWarning?.({ code: "peer-alphabet", message, path: other.location });
  }
  return config.alphabet;
}

function loosestLengths(stores: readonly MergeInput[]): Manifest["keyLengths"] {
  const limits = new Map<string, number[]>();
  // The index of one file declares its key's namespace only in case the keys repeat.
  for (const { manifest } of stores.filter(({ manifest }) => !manifest.parts[ORDER_FILE])) {
    for (const [own, limit] of Object.entries(manifest.keyLengths)) {
      const name = matchNamespace(own, [...limits.keys()]) ?? own;
      limits.set(name, [...limits.get(name) ?? [], limit ?? Infinity]);
    }
  }
  return Object.fromEntries([...limits].map(([name, all]) => {
    const limit = all.length < stores.length ? Infinity : all.reduce((a, b) => Math.max(a, b));
    return [name, limit === Infinity ? null : limit];
  }));
}

function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, item) => {
    if (typeof item !== "object" || item === null || Array.isArray(item)) return item;
    return Object.fromEntries(Object.entries(item).sort(([a], [b]) => a < b ? -1 : 1));
  });
}

/** Where each data file has been met, by its real path. */
export type SeenFiles = Map<string, { file: ListedFile; location: string }>;

/**
 * Whether earlier stores have all of this one's files, as after a merge into one of its own inputs.
 * It is then left out, as a file named twice is in one build. Any other overlap is refused.
 */
export function isRepeat(location: string, files: ListedFile[], paths: string[], seen: SeenFiles) {
  const known = paths.map((path) => seen.get(path)), at = known.findIndex(Boolean);
  if (at < 0) return false;
  const changed = known.findIndex((earlier, i) =>
    earlier && (earlier.file.size !== files[i].size ||
      earlier.file.crc32 !== files[i].crc32)
  );
  if (changed < 0 && known.every(Boolean)) return true;
  const shown = changed < 0 ? at : changed;
  const reason = `${known[shown]!.location} has ${quote(paths[shown])} too` +
    (changed < 0 ? "" : ", indexed when its content was different");
  throw cannotMerge(location, `${reason}. Give each file to one store`);
}

import { type AlignmentHeader, unknownReference } from "../formats/bam/header.ts";

/**
 * What a BioMap knows of references, apart from its reads. An assembly may have a million, so
 * nothing here that a query or a subset needs takes a pass over them.
 */
export interface Catalog {
  /** The sequence dictionary. */
  readonly names: readonly string[];
  /** The length that a source declared, also for a reference outside the dictionary. */
  readonly lengthOf: (name: string) => number | undefined;
  /** The name for which the source's header gives this one as an alternative (`AN`). */
  readonly mainName: (name: string) => string | undefined;
  /** The source's header. */
  readonly lines: () => readonly string[];
}

export const EMPTY_CATALOG: Catalog = {
  names: [],
  lengthOf: () => undefined,
  mainName: () => undefined,
  lines: () => [],
};

/** Marks the sorted copy of a BAM file, and is followed by the source's size and date. */
export const COPY_MARK = "@CO\tflatdex: sorted copy of a file with size and date ";

/** For each dictionary that has been searched, the indices of its names. */
const indices = new WeakMap<readonly string[], Map<string, number>>();

/** The index of a reference that is given by any of its names. */
export function indexIn(catalog: Catalog, name: string, path?: string): number {
  const index = exactIndex(catalog, name) ?? exactIndex(catalog, catalog.mainName(name) ?? name);
  if (index === undefined) throw unknownReference(name, catalog.names, path);
  return index;
}

function exactIndex({ names }: Catalog, name: string): number | undefined {
  let found = indices.get(names);
  if (!found) {
    found = new Map();
    for (let i = 0; i < names.length; i++) found.set(names[i], i);
    indices.set(names, found);
  }
  return found.get(name);
}

/** The dictionary has the declared references; `withNames` adds those of the reads. */
export function catalogOf(header: AlignmentHeader): Catalog {
  const { declared } = header;
  return {
    names: [...new Set([...header.keys()].slice(0, declared))],
    lengthOf(name) {
      const id = header.idOf(name) ?? declared;
      return id < declared ? header.lengthOf(id) : undefined;
    },
    mainName: (name) => mainNameIn(header, name),
    lines: () => header.lines().filter((line) => !line.startsWith(COPY_MARK)),
  };
}

export function mainNameIn(header: AlignmentHeader, name: string): string | undefined {
  const id = header.idOf(name);
  return id === undefined ? undefined : header.nameOf(id);
}

export function withNames(catalog: Catalog, names: Iterable<string | undefined>): Catalog {
  const added = new Set<string>();
  for (const name of names) {
    if (name !== undefined && name !== "*" && exactIndex(catalog, name) === undefined) {
      added.add(name);
    }
  }
  return added.size === 0 ? catalog : { ...catalog, names: [...catalog.names, ...added] };
}

export function narrowed(catalog: Catalog, wanted: readonly string[], path?: string): Catalog {
  const kept = [...new Set(wanted.map((name) => indexIn(catalog, name, path)))];
  return { ...catalog, names: kept.sort((a, b) => a - b).map((index) => catalog.names[index]) };
}

export function united(first: Catalog, second: Catalog): Catalog {
  if (first === second) return first;
  // Read groups and programs go by ID, and references by name; the first's stand.
  const keyOf = (line: string) => line.slice(0, 3) + (/\t(ID|SN):[^\t]*/.exec(line)?.[0] ?? line);
  return {
    names: withNames(first, second.names).names,
    lengthOf: (name) => first.lengthOf(name) ?? second.lengthOf(name),
    mainName: (name) => first.mainName(name) ?? second.mainName(name),
    lines() {
      const lines = first.lines(), taken = new Set(lines.map(keyOf));
      return [...lines, ...second.lines().filter((line) => !taken.has(keyOf(line)))];
    },
  };
}

/** After reads have moved from the references `before` to those `after`, a name for each. */
export function renamed(
  catalog: Catalog,
  before: readonly string[],
  after: readonly string[],
): Catalog {
  const used = new Set(after), wasUsed = new Set(before), lengths = new Map<string, number>();
  // A new name is as long as the longest reference that its reads come from.
  after.forEach((name, i) => {
    const length = catalog.lengthOf(before[i]);
    if (length && catalog.lengthOf(name) === undefined) {
      lengths.set(name, Math.max(length, lengths.get(name) ?? 0));
    }
  });
  const names = catalog.names.filter((name) => used.has(name) || !wasUsed.has(name));
  const lengthOf = (name: string) => catalog.lengthOf(name) ?? lengths.get(name);
  return withNames({ ...catalog, names, lengthOf }, used);
}

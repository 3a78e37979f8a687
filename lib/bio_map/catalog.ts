import { type AlignmentHeader, unknownReference } from "../formats/bam/header.ts";

/** What a BioMap knows of references, apart from its reads. */
export interface Catalog {
  /** The sequence dictionary. */
  readonly names: readonly string[];
  /** The lengths that a source declared, also of references outside the dictionary. */
  readonly lengths: ReadonlyMap<string, number>;
  /** The source's header. */
  readonly lines: readonly string[];
}

export const EMPTY_CATALOG: Catalog = { names: [], lengths: new Map(), lines: [] };

/** Marks the sorted copy of a BAM file, and is followed by the source's size and date. */
export const COPY_MARK = "@CO\tflatdex: sorted copy of a file with size and date ";

/** The dictionary has the declared references; `withNames` adds those of the reads. */
export function catalogOf(header: AlignmentHeader): Catalog {
  const declared = header.references.slice(0, header.declared);
  return {
    names: [...new Set(declared.map(({ name }) => name))],
    lengths: new Map(declared.map(({ name, length }) => [name, length])),
    lines: header.lines().filter((line) => !line.startsWith(COPY_MARK)),
  };
}

export function withNames(catalog: Catalog, names: Iterable<string | undefined>): Catalog {
  const all = new Set(catalog.names);
  for (const name of names) if (name !== undefined && name !== "*") all.add(name);
  return all.size === catalog.names.length ? catalog : { ...catalog, names: [...all] };
}

export function narrowed(catalog: Catalog, wanted: readonly string[], path?: string): Catalog {
  const known = new Set(catalog.names), unknown = wanted.find((name) => !known.has(name));
  if (unknown !== undefined) throw unknownReference(unknown, known, path);
  const kept = new Set(wanted);
  return { ...catalog, names: catalog.names.filter((name) => kept.has(name)) };
}

export function united(first: Catalog, second: Catalog): Catalog {
  // Read groups and programs go by ID, and references by name; the first's stand.
  const keyOf = (line: string) => line.slice(0, 3) + (/\t(ID|SN):[^\t]*/.exec(line)?.[0] ?? line);
  const taken = new Set(first.lines.map(keyOf));
  return {
    names: withNames(first, second.names).names,
    lengths: new Map([...second.lengths, ...first.lengths]),
    lines: [...first.lines, ...second.lines.filter((line) => !taken.has(keyOf(line)))],
  };
}

/** After reads have moved from the references `before` to those `after`, a name for each. */
export function renamed(
  catalog: Catalog,
  before: readonly string[],
  after: readonly string[],
): Catalog {
  const used = new Set(after), wasUsed = new Set(before), lengths = new Map(catalog.lengths);
  // A new name is as long as the longest reference that its reads come from.
  after.forEach((name, i) => {
    const length = catalog.lengths.get(before[i]);
    if (length && !catalog.lengths.has(name)) {
      lengths.set(name, Math.max(length, lengths.get(name) ?? 0));
    }
  });
  const names = catalog.names.filter((name) => used.has(name) || !wasUsed.has(name));
  return withNames({ ...catalog, names, lengths }, used);
}

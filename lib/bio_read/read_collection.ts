import { ArgumentError, quote } from "../core/errors.ts";
import { INSPECT, showHandle } from "../core/handles.ts";
import { nameOf } from "../core/locations.ts";
import { checkOptions, checkValue, listOf, type Rule } from "../core/options.ts";
import { MemoryBacking, type Read, type ReadBacking } from "./read_backing.ts";
import { resolveSubset, type Subset } from "./subset.ts";
import { refuseOptions } from "./surplus.ts";

/** An object's whole properties: a list for each of a row's fields, and the two below. */
export type Properties<Row> = { [Field in keyof Row]-?: NonNullable<Row[Field]>[] } & {
  /** The object's name. */
  name: string;
  /** The number of reads. It cannot be set. */
  nSeqs: number;
} & ("reference" extends keyof Row ? { sequenceDictionary: string[] } : unknown);

/** Whole properties to give an object. */
export type NewProperties<Row> = Partial<Omit<Properties<Row>, "nSeqs" | "sequenceDictionary">>;

const BATCH = 1 << 14;

/** Rows with some properties replaced whole. An empty list removes its property. */
function withColumns<Row>(
  rows: readonly Row[],
  columns: object,
  rules: Record<string, Rule>,
): Row[] {
  const given = Object.entries(columns).filter(([, values]) => values !== undefined) as [
    string,
    unknown[],
  ][];
  for (const [field, values] of given) {
    checkValue(field, values, ["a list", Array.isArray]);
    for (const value of values) checkValue(`Each ${field}`, value, rules[field]);
  }
  const kept = Object.keys(rows[0] ?? {}).filter((field) =>
    !given.some(([name]) => name === field)
  );
  const filled = given.filter(([, values]) => values.length > 0);
  const count = kept.length > 0 ? rows.length : filled[0]?.[1].length ?? 0;
  const odd = filled.find(([, values]) => values.length !== count);
  if (odd) {
    throw new ArgumentError(`${odd[0]} has ${odd[1].length} values, but there are ${count} reads`);
  }
  return Array.from({ length: count }, (_, i) => {
    const row: Record<string | symbol, unknown> = {};
    // What a subclass keeps out of sight goes along.
    for (const key of Object.getOwnPropertySymbols(kept.length > 0 ? rows[i] : {})) {
      row[key] = rows[i][key as keyof Row];
    }
    for (const field of kept) row[field] = rows[i][field as keyof Row];
    for (const [field, values] of filled) row[field] = values[i];
    return row as Row;
  });
}

/** Lets the module of a subclass construct an object over a backing. */
export class OverBacking<Row extends Read> {
  readonly backing: ReadBacking<Row>;
  readonly name: string;

  constructor(backing: ReadBacking<Row>, name = "") {
    this.backing = backing;
    this.name = name;
  }
}

export function fromProperties<Row extends Read>(
  rules: Record<string, Rule>,
  properties: object,
): OverBacking<Row> {
  const { name, columns } = splitProperties(rules, properties);
  return new OverBacking(new MemoryBacking(withColumns<Row>([], columns, rules)), name);
}

function splitProperties(rules: Record<string, Rule>, properties: object) {
  const lists = Object.keys(rules).map((
    field,
  ): [string, Rule] => [field, ["a list", Array.isArray]]);
  checkOptions(properties, { ...Object.fromEntries(lists), name: "string" });
  const { name, ...columns } = properties as { name?: string };
  return { name, columns };
}

/**
 * What does not depend on which fields a read has: properties, subsets and joining, over reads in
 * memory or in a file. Objects are values, so every change gives a new one.
 */
export abstract class ReadCollection<Row extends Read> {
  readonly #backing: ReadBacking<Row>;
  /** The object's name. */
  readonly name: string;

  /** Takes over a backing. */
  protected constructor(backing: ReadBacking<Row>, name: string) {
    this.#backing = backing;
    this.name = name;
  }

  /** @ignore Where the reads are kept. */
  protected get backing(): ReadBacking<Row> {
    return this.#backing;
  }

  /** @ignore Each per-read property, and what its values must be. */
  protected abstract get fieldRules(): Record<keyof Row & string, Rule>;

  /** @ignore The properties that are not per read. */
  protected get wholeProperties(): string[] {
    return ["name", "nSeqs"];
  }

  /** @ignore An object of this one's class over other reads. */
  protected abstract derive(backing: ReadBacking<Row>, name: string): this;

  /** The number of reads. */
  get nSeqs(): number {
    return this.#backing.count;
  }

  /** Whether the reads stay in their file. Then only the name can change, and the object needs closing. */
  get isIndexed(): boolean {
    return this.#backing.isIndexed;
  }

  /** The file that the reads came from, if any. */
  get sourceFile(): string | undefined {
    return this.#backing.sourceFile;
  }

  /** All properties. */
  get(): Promise<Properties<Row>>;
  /** One whole property. */
  get<Name extends keyof Properties<Row>>(name: Name): Promise<Properties<Row>[Name]>;
  /** Several, in the order asked. */
  get<Name extends keyof Properties<Row>>(names: readonly Name[]): Promise<Properties<Row>[Name][]>;
  async get(names?: PropertyKey | readonly PropertyKey[]): Promise<unknown> {
    refuseOptions("get", arguments, 1);
    const known = [...Object.keys(this.fieldRules), ...this.wholeProperties],
      wanted = [names ?? known].flat() as string[];
    const unknown = wanted.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      throw new ArgumentError(
        `There is no property ${quote(String(unknown))}; there are ${known.join(", ")}`,
      );
    }
    const rows = wanted.some((name) => name in this.fieldRules) ? await this.rows() : [];
    const values = wanted.map((name) =>
      name in this.fieldRules ? this.#column(rows, name as keyof Row) : this[name as keyof this]
    );
    if (names === undefined) return Object.fromEntries(wanted.map((name, i) => [name, values[i]]));
    return Array.isArray(names) ? values : values[0];
  }

  /** A new object with these whole properties replaced. */
  set(properties: NewProperties<Row>): Promise<this>;
  /** A new object with one whole property replaced. */
  set<Name extends keyof NewProperties<Row>>(
    name: Name,
    value: NewProperties<Row>[Name],
  ): Promise<this>;
  async set(first: PropertyKey | object, value?: unknown): Promise<this> {
    refuseOptions("set", arguments, typeof first === "object" ? 1 : 2);
    const properties = typeof first === "object" ? first : { [first]: value };
    const { name = this.name, columns } = splitProperties(this.fieldRules, properties);
    if (Object.keys(columns).length === 0) return this.derive(this.#backing.subset(), name);
    return await this.setColumns(columns, name);
  }

  /** A new object over some reads. It is indexed if this one is, unless `inMemory`. */
  async getSubset(
    subset: Subset,
    options: { inMemory?: boolean; name?: string } = {},
  ): Promise<this> {
    checkOptions(options, { inMemory: "boolean", name: "string" });
    const { inMemory, name = this.name } = options;
    if (inMemory) return this.#inMemory(await this.rows(subset), name);
    return this.derive(this.#backing.subset(await resolveSubset(this.#backing, subset)), name);
  }

  /** A new object in which the reads of `other` take the places of a subset of as many. */
  async setSubset(other: this, subset: Subset): Promise<this> {
    refuseOptions("setSubset", arguments, 2);
    this.#checkMatches(other);
    const replacements = await other.rows();
    return await this.edit(subset, replacements.length, (_, i) => replacements[i]);
  }

  /** A new object in memory, with this one's reads and then the other's. Its name is empty by default. */
  async combine(other: this, options: { name?: string } = {}): Promise<this> {
    checkOptions(options, { name: "string" });
    this.#checkMatches(other);
    return this.derive(
      new MemoryBacking((await this.rows()).concat(await other.rows())),
      options.name ?? "",
    );
  }

  /** Streams the reads in order, in arrays, in bounded memory. */
  async *batches(): AsyncIterableIterator<Row[]> {
    refuseOptions("batches", arguments, 0);
    // Small at first, and then by what the reads turn out to weigh.
    for (let first = 0, size = 16; first < this.nSeqs;) {
      const length = Math.min(size, this.nSeqs - first);
      const rows = await this.#backing.rows(Array.from({ length }, (_, i) => first + i));
      const bases = rows.reduce((sum, { sequence }) => sum + (sequence?.length ?? 0), 1);
      first += length;
      size = Math.min(BATCH, 4 * length, Math.ceil(length * 2e6 / bases));
      yield rows.map((row) => ({ ...row }));
    }
  }

  /** Lets go of the file. Objects derived from this one stay usable. */
  close(): Promise<void> {
    return this.#backing.close();
  }

  /** Closes the object at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @ignore */
  [INSPECT](): string {
    return showHandle(this.constructor.name, this.shown);
  }

  /** @ignore What `console.log` shows. */
  protected get shown(): Record<string, unknown> {
    const { name, nSeqs, sourceFile, isIndexed } = this;
    return {
      name: name || undefined,
      nSeqs,
      properties: this.#backing.fields,
      sourceFile: sourceFile && nameOf(sourceFile),
      isIndexed,
    };
  }

  /** Whether a per-read property has values. */
  protected has(field: keyof Row): boolean {
    return this.#backing.fields.includes(field);
  }

  /** The reads of a subset, which must not be changed; by default, all. */
  protected async rows(subset?: Subset): Promise<Row[]> {
    return await this.#backing.rows(await resolveSubset(this.#backing, subset));
  }

  /** Something of each read of a subset, for which few reads are held at a time. */
  protected async mapRows<T>(subset: Subset | undefined, pick: (row: Row) => T): Promise<T[]> {
    const indices = await resolveSubset(this.#backing, subset), parts: T[][] = [];
    for (let first = 0; first < indices.length; first += 4 * BATCH) {
      parts.push((await this.#backing.rows(indices.slice(first, first + 4 * BATCH))).map(pick));
    }
    return parts.flat(1) as T[];
  }

  /** A new object in memory with these lists in place of its own. */
  protected async setColumns(columns: Record<string, unknown>, name: string): Promise<this> {
    return this.#inMemory(withColumns(await this.#editableRows(), columns, this.fieldRules), name);
  }

  /** One property of a subset; none if the property is empty. */
  protected async getField<Field extends keyof Row>(
    field: Field,
    subset?: Subset,
  ): Promise<NonNullable<Row[Field]>[]> {
    const values = await this.mapRows(subset, (row) => row[field]!);
    return this.has(field) ? values : [];
  }

  /** A new object with one property of a subset replaced. */
  protected async setField<Field extends keyof Row & string>(
    field: Field,
    given: NonNullable<Row[Field]> | Iterable<NonNullable<Row[Field]>>,
    subset?: Subset,
  ): Promise<this> {
    const values = Array.from(listOf(given));
    if (subset === undefined) {
      return await this.set({ [field]: values } as object as NewProperties<Row>);
    }
    for (const value of values) checkValue(`Each ${field}`, value, this.fieldRules[field]);
    const edited = await this.edit(
      subset,
      values.length,
      (row, i) => ({ ...row, [field]: values[i] }),
    );
    if (
      values.length === 0 || this.has(field) || (await edited.rows()).every((row) => field in row)
    ) return edited;
    throw new ArgumentError(`${field} is empty, so it must be set for all reads at once`);
  }

  /** A new object in which each read of a subset, of `count` reads, is replaced. */
  protected async edit(
    subset: Subset | undefined,
    count: number,
    replace: (row: Row, i: number) => Row,
  ): Promise<this> {
    const rows = await this.#editableRows(), indices = await resolveSubset(this.#backing, subset);
    if (indices.length !== count) {
      throw new ArgumentError(`${count} values were given for ${indices.length} reads`);
    }
    for (const [i, index] of indices.entries()) rows[index] = replace(rows[index], i);
    return this.#inMemory(rows, this.name);
  }

  #column<Field extends keyof Row>(rows: Row[], field: Field): NonNullable<Row[Field]>[] {
    return this.has(field) ? rows.map((row) => row[field]!) : [];
  }

  #editableRows(): Promise<Row[]> {
    if (!this.isIndexed) return this.rows();
    throw new ArgumentError(
      "Indexed reads cannot be changed; load them, or a subset, with inMemory: true",
    );
  }

  #inMemory(rows: Row[], name: string): this {
    return this.derive(new MemoryBacking(rows, this.sourceFile), name);
  }

  #checkMatches(other: this): void {
    checkValue("The other object", other, [
      `a ${this.constructor.name}`,
      () => other?.constructor === this.constructor,
    ]);
    const fields = Object.keys(this.fieldRules) as (keyof Row & string)[];
    const odd = fields.find((field) => this.has(field) !== other.has(field));
    if (odd && this.nSeqs > 0 && other.nSeqs > 0) {
      throw new ArgumentError(`${odd} is empty in just one of the objects`);
    }
  }
}

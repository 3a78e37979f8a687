import { KEY_NAMESPACE } from "../../obda/file_names.ts";
import type { KeyCollector } from "../../obda/key_collector.ts";
import { ByteList, decodeText } from "../core/bytes.ts";
import { ArgumentError, type Place } from "../core/errors.ts";
import { type ByteSource, readBytes } from "../core/files.ts";
import type { ListedEntries } from "../core/listed_entries.ts";
import { ACCESSION, type Format } from "../formats/interpreter.ts";
import { placeError } from "../formats/parse_entry.ts";
import { formatError, type Scan } from "../formats/scan.ts";
import { withLfLineEnds } from "../io/sniff.ts";

/** How a file's entries get their ids. `kind` is recorded in the store. */
export type Naming =
  | { kind: "name" | "none" }
  | { kind: "urn" | "custom"; idOf(text: string): string };

/** Takes what a scan finds. A secondary key follows the entry that it belongs to. */
export type KeyWriter =
  & Pick<KeyCollector, "add" | "addSecondary">
  & Partial<Pick<KeyCollector, "takesFurtherKeys" | "addListed">>;

/** The file whose entries are being filed. */
export interface FileToIndex {
  path: string;
  fileId: number;
  format: Format;
  naming: Naming;
}

interface Waiting {
  place: Place & { offset: number };
  length: number;
  secondaries: [string, string][];
}

const NO_KEY = new Uint8Array(0);

/** Gives each entry that a scan finds to a writer, under its id and its other keys. */
export class EntryFiler {
  readonly path: string;
  readonly format: Format;
  readonly #writer: KeyWriter;
  readonly #fileId: number;
  readonly #naming: Naming;
  /** An id made from the parsed record has to wait until the entry can be read back whole. */
  readonly #waiting: Waiting[] = [];

  constructor(writer: KeyWriter, { path, fileId, format, naming }: FileToIndex) {
    this.path = path;
    this.format = format;
    this.#writer = writer;
    this.#fileId = fileId;
    this.#naming = naming;
  }

  add(entry: Scan): void {
    const { kind } = this.#naming, offset = entry.startOffset, length = entry.endOffset - offset;
    if (kind === "name") this.#addByName(entry);
    else if (kind === "none") this.#writer.add(NO_KEY, 0, 0, this.#fileId, offset, length);
    else {
      const place = { path: this.path, line: entry.line, offset };
      this.#waiting.push({ place, length, secondaries: entry.secondaryKeys() });
    }
  }

  /** False if they have to be added one by one. */
  addListed(entries: ListedEntries): boolean {
    return this.#naming.kind === "name" && !!this.#writer.addListed?.(this.#fileId, entries);
  }

  /** Adds the entries that have been waiting. */
  async settle(data: ByteSource): Promise<void> {
    const naming = this.#naming;
    if (!("idOf" in naming)) return;
    for (const { place, length, secondaries } of this.#waiting.splice(0)) {
      const text = withLfLineEnds(decodeText(await readBytes(data, place.offset, length)));
      try {
        this.#addParsed(naming.idOf(text), { place, length, secondaries });
      } catch (error) {
        throw this.#placed(placeError(error, this.format, place), place);
      }
    }
  }

  #addByName(entry: Scan): void {
    const { primary, secondaries: { bytes, bounds, count }, startOffset } = entry;
    if (primary.count === 0) entry.fail(this.format.keyless ?? "the entry has no name", entry.line);
    const writer = this.#writer, id = primary.bytes, idEnd = primary.bounds[1];
    try {
      writer.add(id, 0, idEnd, this.#fileId, startOffset, entry.endOffset - startOffset);
      for (let i = 0; i < count; i++) {
        const namespace = this.#filedUnder(entry.namespaces[i]);
        writer.addSecondary(namespace, bytes, bounds[i], bounds[i + 1], id, 0, idEnd);
      }
    } catch (error) {
      throw this.#placed(error, { path: this.path, line: entry.line });
    }
  }

  #addParsed(id: string, { place, length, secondaries }: Waiting): void {
    const keys = new ByteList();
    keys.pushText(id);
    for (const [, key] of secondaries) keys.pushText(key);
    const { bytes, bounds } = keys;
    this.#writer.add(bytes, 0, bounds[1], this.#fileId, place.offset, length);
    secondaries.forEach(([own], i) => {
      const namespace = this.#filedUnder(own);
      this.#writer.addSecondary(
        namespace,
        bytes,
        bounds[i + 1],
        bounds[i + 2],
        bytes,
        0,
        bounds[1],
      );
    });
  }

  /** An entry's further keys, such as the other ids of a row of VCF, are accessions in a database. */
  #filedUnder(namespace: string): string {
    return namespace === KEY_NAMESPACE && !this.#writer.takesFurtherKeys ? ACCESSION : namespace;
  }

  /** The store refuses a key without knowing where it came from. */
  #placed(error: unknown, place: Place): unknown {
    return error instanceof ArgumentError ? formatError(this.format, error.message, place) : error;
  }
}

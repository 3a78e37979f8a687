// Where a BioMap's reads come from: a file that is loaded, or one that is indexed.
import { ArgumentError, FormatError } from "../core/errors.ts";
import { isUrl, locationOf } from "../core/locations.ts";
import type { IndexedAlignments } from "../alignments/indexed_alignments.ts";
import type { AlignmentIndexOptions } from "../alignments/index/bam_sidecars.ts";
import { closingFile, openAlignmentFile } from "../alignments/open_file.ts";
import { UnsortedError } from "../alignments/order.ts";
import { AlignmentHeader, joinLines } from "../formats/bam/header.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import type { SamRecord } from "../formats/sam/record.ts";
import type { BamHeader } from "../alignments/bamread.ts";
import { checkValue } from "../core/options.ts";
import { MemoryBacking, type ReadBacking } from "../bio_read/read_backing.ts";
import { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import { entryNumbersOf, formatOfFile } from "../indexed/file_internals.ts";
import type { Input } from "../io/input.ts";
import { isBam } from "../io/sniff.ts";
import { type Alignment, ALIGNMENT_RULES, isPlaced } from "./alignment.ts";
import { fromLine, fromRecord } from "./conversions.ts";
import { type Catalog, catalogOf, mainNameIn, narrowed, withNames } from "./catalog.ts";
import { FileBacking } from "./file_backing.ts";
import { numberingOfList, numberingOfRuns } from "./numbering.ts";

export interface Contents {
  backing: ReadBacking<Alignment>;
  catalog: Catalog;
}

/** Keeps the reads on the selected references; by default, on any. */
function inMemory(
  reads: readonly Alignment[],
  declared: Catalog,
  selected: readonly string[] | undefined,
  path?: string,
): Contents {
  const placed = reads.filter(isPlaced),
    all = withNames(declared, placed.map((read) => read.reference));
  const catalog = selected ? narrowed(all, selected, path) : all, names = new Set(catalog.names);
  return {
    backing: new MemoryBacking(placed.filter((read) => names.has(read.reference!)), path),
    catalog,
  };
}

/** A reader's own stream knows its header. */
export async function loadRecords(
  records: Iterable<unknown> | AsyncIterable<unknown>,
  given: SamHeader | BamHeader | undefined,
  selected: readonly string[] | undefined,
): Promise<Contents> {
  const header = given ??
    await (records as { header?(): Promise<SamHeader> }).header?.();
  const references = (header as BamHeader | undefined)?.reference ?? header?.sequenceDictionary ??
    [];
  const names = references.map(({ name }) => name);
  const reads = await Array.fromAsync(
    records,
    (record) => fromRecord(Object(record) as SamRecord, names),
  );
  for (const read of reads) {
    for (const [field, rule] of Object.entries(ALIGNMENT_RULES)) {
      checkValue(`Each ${field}`, read[field as keyof Alignment], rule);
    }
  }
  const catalog = catalogOf(new AlignmentHeader(joinLines([header?.text ?? ""]), references));
  return inMemory(reads, catalog, selected);
}

export async function load(
  input: Input,
  selected: readonly string[] | undefined,
  options: AlignmentIndexOptions,
): Promise<Contents> {
  if (options.index !== undefined) {
    throw new ArgumentError("Reads that are loaded into memory need no index; leave it out");
  }
  const { sniff, streamOf } = await import("../alignments/stream.ts");
  const data = await sniff(input, options), isBinary = isBam(data.head);
  const reads: Alignment[] = [];
  // Records of SAM text come before the header does, which may have other names for those selected.
  let wanted: Set<string> | undefined;
  const take = (line: string) => {
    if (!wanted || wanted.has(line.split("\t", 3)[2])) reads.push(fromLine(line));
  };
  await using stream = await streamOf(data, options, (lines) => take(lines.text()));
  if (selected) wanted = new Set(selected.map((name) => mainNameIn(stream.header, name) ?? name));
  for await (const batch of stream.batches) if (isBinary) batch.lines().forEach(take);
  const path = typeof input === "string" || input instanceof URL ? locationOf(input) : undefined;
  return inMemory(reads, catalogOf(stream.header), selected, path);
}

export async function openIndexed(
  source: string | BioIndexedFile,
  selected: readonly string[] | undefined,
  options: AlignmentIndexOptions,
): Promise<Contents> {
  const numbers = typeof source === "string" ? undefined : await entryNumbersOf(source);
  const file = await openFile(source, options);
  await using held = new AsyncDisposableStack();
  held.use(closingFile(file));
  const counts = await file.counts(), { declared } = file.header;
  const undeclared = counts.slice(declared).map((count, i) =>
    count > 0 ? file.header.nameOf(declared + i) : undefined
  );
  const all = withNames(catalogOf(file.header), undeclared);
  const catalog = selected ? narrowed(all, selected, file.path) : all;
  const ids = selected && catalog.names.map((name) => file.header.idOf(name)!);
  const whole = numberingOfRuns(await file.runsOn(ids)), kept = ids && new Set(ids);
  const view = numbers
    ? { numbering: numberingOfList(numbers.filter((number) => whole.indicesOf(number).length > 0)) }
    : { numbering: whole, hasAllOf: (id: number) => kept?.has(id) ?? true };
  held.move();
  return {
    backing: new FileBacking({ file, options: { threads: options.threads } }, view),
    catalog,
  };
}

async function openFile(
  source: string | BioIndexedFile,
  options: AlignmentIndexOptions,
): Promise<IndexedAlignments> {
  if (source instanceof BioIndexedFile) {
    const { inputFile: path, fileFormat, indexFile } = source;
    if (options.indexDir !== undefined || options.index !== undefined) {
      throw new ArgumentError(
        "A BioIndexedFile has its index already; leave out indexDir and index",
      );
    }
    if (formatOfFile(source).holdsAlignments) {
      return await openAlignmentFile(path, { ...options, indexFile });
    }
    throw new FormatError(`Cannot take alignments from ${path}: it is ${fileFormat}, not SAM`, {
      path,
    });
  }
  try {
    return await openAlignmentFile(source, options);
  } catch (error) {
    if (!(error instanceof UnsortedError) || isUrl(source) || options.index) throw error;
    const { sortedCopy } = await import("./sorted_copy.ts");
    return await openAlignmentFile(await sortedCopy(source, options), {
      ...options,
      indexDir: undefined,
    });
  }
}

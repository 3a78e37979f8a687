import type { StoreRecord } from "../../obda/key_table.ts";
import { readChunks } from "../core/files.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import { readTextHeader } from "../formats/sam/reader.ts";
import { closing } from "../io/locations.ts";

/** A SAM file's `@SQ` names or, when there are none, the references that these records name. */
export async function referenceNames(
  reader: StoreReader,
  selected: AsyncIterable<StoreRecord[]>,
  signal?: AbortSignal,
): Promise<string[]> {
  await reader.data.check("whole", signal);
  const file = await reader.data.open(0);
  using _file = closing(file);
  const { sequenceDictionary = [] } = await readTextHeader(readChunks(file), file.path);
  const names = new Set(sequenceDictionary.map(({ name }) => name));
  if (names.size > 0) return [...names];
  for await (const records of selected) {
    for await (const batch of reader.parsed(records, (line) => line.split("\t", 3)[2], signal)) {
      for (const name of batch) if (name !== "*") names.add(name);
    }
  }
  return [...names];
}

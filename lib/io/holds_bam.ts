import { LocalFile } from "../core/files.ts";
import { isUrl, nameOf } from "../core/locations.ts";
import { dataHead, type InputOptions, readData } from "./input.ts";
import { isBam } from "./sniff.ts";

export async function holdsBam(
  location: string,
  { http, signal }: InputOptions = {},
): Promise<boolean> {
  if (!isUrl(location)) {
    using file = new LocalFile(location);
    return isBam(await dataHead(file));
  }
  // Not by ranges, which the server may ignore.
  const chunks = readData(location, nameOf(location), { http, signal, threads: 1 });
  for await (const head of chunks) return isBam(head);
  return false;
}

import { dataHead } from "./input.ts";
import { closing, openStored } from "./locations.ts";
import { isBam } from "./sniff.ts";

export async function holdsBam(location: string): Promise<boolean> {
  const file = await openStored(location);
  using _file = closing(file);
  return isBam(await dataHead(file));
}

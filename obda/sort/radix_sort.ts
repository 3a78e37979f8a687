import { FREE, KeyMemory, SLACK } from "../../lib/core/key_memory.ts";

/** An item of the sort begins with the address of its key. As many spare ones follow them. */
export const ITEM = 8;

/** Makes room for the items of `count` keys that end at `keysEnd`, and says where that is. */
export function placeItems(memory: KeyMemory, keysEnd: number, count: number): number {
  const items = ITEM * Math.ceil((keysEnd + SLACK) / ITEM);
  memory.reach(items + 2 * ITEM * count);
  return items;
}

/** Keys end at a tab. Equal ones keep their order, which must be that of their addresses. */
export function sortItems({ kernel }: KeyMemory, items: number, count: number): void {
  kernel.beginSort(items, count);
  while (kernel.sortSome());
}

/** Sorts rising positions in `bytes` by the keys that begin there. */
export function sortByKey(bytes: Uint8Array, order: Uint32Array): void {
  const memory = new KeyMemory(), items = placeItems(memory, FREE + bytes.length, order.length);
  const { view } = memory;
  memory.bytes.set(bytes, FREE);
  order.forEach((position, i) => view.setUint32(items + ITEM * i, FREE + position, true));
  sortItems(memory, items, order.length);
  for (let i = 0; i < order.length; i++) order[i] = view.getUint32(items + ITEM * i, true) - FREE;
}

import type { Rule } from "../lib/core/options.ts";

export const CONFIG_FILE = "config.dat";
export const ORDER_FILE = "order.dat";
export const ORDER_KEYS_FILE = "order.keys";
export const BLOCKS_FILE = "blocks.dat";
export const POSITIONS_FILE = "positions.dat";

/** Key files begin with their record width, in this many digits. */
export const HEADER_LENGTH = 4;
/** Two keys and a tab must fit the widest record that the header can state. */
export const MAX_KEY_LENGTH = 4096;
/** The namespace of the keys in the stores that flatdex builds. */
export const KEY_NAMESPACE = "ID";
/** The specification's name for a primary namespace of invented ids. */
export const INVENTED_NAMESPACE = "UNIQUE";

export function primaryFile(namespace: string): string {
  return `key_${namespace}.key`;
}

export function secondaryFile(namespace: string): string {
  return `id_${namespace}.index`;
}

export function isStoreFile(name: string): boolean {
  return [CONFIG_FILE, ORDER_FILE, ORDER_KEYS_FILE, BLOCKS_FILE, POSITIONS_FILE].includes(name) ||
    /^(key_\w+\.key|id_\w+\.index)$/.test(name);
}

/** Namespaces become file names, so nothing that could spell a path passes. */
export function isNamespace(name: unknown): boolean {
  return typeof name === "string" && /^\w{1,100}$/.test(name);
}

export const NAMESPACE: Rule = ["made of letters, digits and underscores", isNamespace];

const SYNONYMS = [["ACC", "AC", "ACCESSION"], ["VERSION", "SV"]];

/** Finds a namespace by its exact name, else in any case, else by another project's name for it. */
export function matchNamespace(name: string, among: readonly string[]): string | undefined {
  const upper = name.toUpperCase();
  const synonyms = SYNONYMS.find((group) => group.includes(upper)) ?? [];
  return among.find((other) => other === name) ??
    among.find((other) => other.toUpperCase() === upper) ??
    among.find((other) => synonyms.includes(other.toUpperCase()));
}

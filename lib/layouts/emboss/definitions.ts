// EMBOSS's configuration: the RES and DB definitions in emboss.default and .embossrc.
import { dirname, join } from "node:path";
import { ArgumentError, IoError, quote } from "../../core/errors.ts";
import { resolvePath, statIfPresent } from "../../core/files.ts";
import { runtime } from "../../core/runtime/mod.ts";
import { readSmallText } from "../small_file.ts";
import type { EmbossField } from "./fields.ts";
import { DEFAULT_SIZES, type TreeSizes } from "./parameters.ts";

type Attributes = Map<string, string>;

const INSTALL_FOLDERS = ["/usr/share/EMBOSS", "/usr/local/share/EMBOSS", "/etc/emboss"];
const VARIABLES = ["EMBOSSRC", "HOME", "EMBOSS_ROOT"];
const MAX_FILE_SIZE = 64 << 20;
const MAX_FILES = 1000;

/** The definitions of one installation and user. Names are lower-cased; the last one read counts. */
export class Definitions {
  readonly databases: Map<string, Attributes> = new Map();
  readonly #resources = new Map<string, Attributes>();
  readonly #variables = new Map<string, string>();
  readonly #read = new Set<string>();
  #lacksPermission = false;

  /** `extra` is a file to read after the usual ones. */
  constructor(extra?: string) {
    const [rc, home, root] = VARIABLES.map((name) => this.#environment(name));
    const folders = [...INSTALL_FOLDERS, ...root ? [root, join(root, "share/EMBOSS")] : []];
    const files = [
      ...folders.flatMap((at) => [join(at, "emboss.standard"), join(at, "emboss.default")]),
      ...[rc, home].flatMap((folder) => folder ? [join(folder, ".embossrc")] : []),
    ];
    for (const path of files) this.#readIfThere(path);
    if (extra === undefined) return;
    if (!statIfPresent(extra)?.isFile) throw new IoError(`Cannot read ${extra}: no such file`);
    this.#read.delete(resolvePath(extra));
    this.#readIfThere(extra);
  }

  /** The sizes that a resource gives to the tree of each field. */
  sizesIn(resource: string): (field: EmbossField) => TreeSizes {
    const attributes = this.#resources.get(resource.toLowerCase());
    if (!attributes) throw this.#unknown(resource);
    const number = (names: string[], variable: string | undefined, otherwise: number) => {
      const name = names.find((name) => attributes.has(name));
      const text = name ? attributes.get(name) : variable && this.#variables.get(variable);
      if (text === undefined) return otherwise;
      if (/^\d{1,9}$/.test(text) && +text > 0) return +text;
      const what = name ? `${name} of the resource ${resource}` : variable;
      throw new ArgumentError(`${what} must be a positive integer, not ${quote(text)}`);
    };
    // As in EMBOSS, a size given for the ids is also that of the other fields, and a field's own
    // primary size is also its secondary one.
    const sizes = (field: string, kind: string, primary: number, secondary: number) => [
      number([field + kind, `id${kind}`, kind], kind, primary),
      number(
        [
          `${field}sec${kind}`,
          ...field === "id" ? [] : [field + kind],
          `idsec${kind}`,
          `sec${kind}`,
        ],
        `sec${kind}`,
        kind === "cachesize" ? number([`id${kind}`, kind], kind, secondary) : secondary,
      ),
    ];
    return (field) => {
      const usual = DEFAULT_SIZES;
      const pages = sizes(field, "pagesize", usual.pageSize, usual.secondaryPageSize);
      const caches = sizes(field, "cachesize", usual.cacheSize, usual.secondaryCacheSize);
      return {
        keyLimit: number([`${field}len`], undefined, usual.keyLimit),
        pageSize: pages[0],
        secondaryPageSize: pages[1],
        cacheSize: caches[0],
        secondaryCacheSize: caches[1],
      };
    };
  }

  #unknown(resource: string): ArgumentError {
    const advice = this.#lacksPermission
      ? `flatdex may not read the environment; run Deno with --allow-env=${VARIABLES.join()}, or name`
      : "Define it in $EMBOSSRC/.embossrc or ~/.embossrc, or name";
    return new ArgumentError(
      `No RES definition of ${quote(resource)} in ${[...this.#read].join(", ") || "any file"}. ` +
        `${advice} the file with -embossrc`,
    );
  }

  #environment(name: string): string | undefined {
    const value = runtime.env(name);
    this.#lacksPermission ||= value === null;
    return value ?? undefined;
  }

  #readIfThere(file: string): void {
    const path = resolvePath(file);
    if (this.#read.has(path) || this.#read.size >= MAX_FILES) return;
    let text;
    try {
      if (!statIfPresent(path)?.isFile) return;
      text = readSmallText(path, MAX_FILE_SIZE);
    } catch (error) {
      if (error instanceof IoError) return; // EMBOSS also passes over what it may not read.
      throw error;
    }
    this.#read.add(path);
    const words = text.replace(/^[ \t]*#.*/gm, "").match(/"[^"]*"|'[^']*'|[[\]]|\w+:|[^\s[\]]+/g) ??
      [];
    this.#parse(words, dirname(path));
  }

  #parse(words: string[], folder: string): void {
    for (let at = 0; at < words.length; at++) {
      const command = words[at].toLowerCase();
      if (command === "include") this.#readIfThere(resolvePath(folder, this.#value(words[++at])));
      else if (command === "set" || command === "env") {
        const name = this.#value(words[++at]).toLowerCase().replace(/^emboss_/, "");
        this.#variables.set(name, this.#value(words[++at]));
      } else if (words[at + 2] === "[") {
        const attributes: Attributes = new Map(), name = words[at + 1].toLowerCase();
        for (at += 3; at < words.length && words[at] !== "]"; at++) {
          if (!words[at].endsWith(":")) continue;
          attributes.set(words[at].slice(0, -1).toLowerCase(), this.#value(words[++at]));
        }
        if (command.startsWith("res")) this.#resources.set(name, attributes);
        if (command.startsWith("db")) this.databases.set(name, attributes);
      }
    }
  }

  #value(word = ""): string {
    return word.replace(/^(["'])(.*)\1$/s, "$2").replace(
      /\$(\w+)/g,
      (whole, name: string) =>
        this.#variables.get(name.toLowerCase().replace(/^emboss_/, "")) ??
          (VARIABLES.includes(name) ? this.#environment(name) : undefined) ?? whole,
    ).slice(0, 4096);
  }
}

// Puts a header rule and a choice of fields between a format's scanner and whoever listens to it.
import { concatBytes, decodeText, LF } from "../../../core/bytes.ts";
import { ArgumentError, FormatError, quote } from "../../../core/errors.ts";
import { ENTRY_NAME } from "../../fasta/header_keys.ts";
import {
  ACCESSION,
  type EntryScanner,
  type EntrySink,
  type Format,
  type ScanContext,
  VERSION_NAMESPACES,
} from "../../interpreter.ts";
import type { LineSplitter } from "../../../io/lines.ts";
import { FIELD_NAMESPACES } from "../record/field_keys.ts";
import { TextWindow } from "../../../io/text_window.ts";
import { entryTokens, headerTokens, type TokenField } from "./entry_tokens.ts";
import { HEADER_RULES, rulesThatFit } from "./header_rules.ts";
import { fieldsOf, type KeyOptions } from "./key_options.ts";

/** How much of an annotated entry is searched for tokens, which all precede its references. */
export const HEAD_LENGTH = 1 << 20;
const LINE_END = Uint8Array.of(LF);

/** Where each field's keys go. `des` is what EMBOSS looks for in an OBDA store. */
export const NAMESPACES: Record<TokenField, readonly string[]> = {
  acc: [ACCESSION],
  sv: VERSION_NAMESPACES,
  des: ["des"],
  key: [FIELD_NAMESPACES.keyword],
  org: [FIELD_NAMESPACES.taxon],
};
export const TOKEN_FIELDS: Record<string, TokenField | undefined> = {
  acc: "acc",
  sv: "sv",
  des: "des",
  keyword: "key",
  taxon: "org",
};

interface Plan {
  format: Format;
  keys: KeyOptions;
  forEmboss: boolean;
  /** The fields whose keys are made here. */
  own: TokenField[];
  /** The namespaces in which the format's own keys are not wanted. */
  muted: Set<string>;
}

/** With `forEmboss`, annotated entries are split into keys as `dbxflat` splits them. */
export function withKeys(format: Format, keys: KeyOptions = {}, forEmboss = false): Format {
  if (!keys.idFormat && !keys.fields && !forEmboss) return format;
  const fields = fieldsOf(keys),
    wanted = fields.flatMap((field) =>
      Object.hasOwn(TOKEN_FIELDS, field) ? TOKEN_FIELDS[field]! : []
    );
  if (forEmboss && format.hasHeaderLine) checkFitsEmboss(keys);
  const hasEmbossRule = keys.idFormat !== undefined && keys.idFormat !== "header";
  const own = wanted.filter((field) => {
    if (field === "des") return format.embossName !== undefined;
    return format.hasHeaderLine ? hasEmbossRule && field !== "org" : forEmboss;
  });
  const muted = (Object.keys(NAMESPACES) as TokenField[])
    .filter((field) => own.includes(field) || !wanted.includes(field));
  const plan = {
    format,
    keys,
    forEmboss,
    own,
    muted: new Set(muted.flatMap((f) => NAMESPACES[f])),
  };
  if (forEmboss || muted.includes("acc")) plan.muted.add(ENTRY_NAME);
  return {
    ...format,
    createScanner: (entries, context) =>
      new KeyedScanner(plan, entries, forEmboss ? context : { ...context, fields }),
  };
}

function checkFitsEmboss(keys: KeyOptions): void {
  const unfit = keys.idFormat === "header"
    ? "whole headers"
    : fieldsOf(keys).includes("taxon") && "the taxa of headers";
  if (unfit) throw new ArgumentError(`The emboss layout has no place for ${unfit}; obda has`);
}

class KeyedScanner implements EntryScanner<LineSplitter>, EntrySink {
  readonly #plan: Plan;
  readonly #to: EntrySink;
  readonly #scanner: EntryScanner<LineSplitter>;
  readonly #window = new TextWindow();
  #lines!: LineSplitter;
  /** For an annotated entry: its parts in earlier chunks, and where it begins in this one. */
  #held?: Uint8Array[];
  #start = 0;

  constructor(plan: Plan, to: EntrySink, context: ScanContext) {
    this.#plan = plan;
    this.#to = to;
    this.#scanner = plan.format.createScanner(this, context);
  }

  scan(lines: LineSplitter): void {
    // XML comes as tags and not lines, and has no keys that are made here.
    if (this.#plan.format.splitTags) return this.#scanner.scan(lines);
    this.#lines = lines;
    this.#window.clear();
    const { start, ends } = lines.ahead(1);
    this.#start = start;
    this.#scanner.scan(lines);
    if (this.#held && ends.length > 0) this.#hold(this.#rest().slice(), LINE_END);
    this.#start = Infinity;
  }

  finish(): void {
    this.#scanner.finish?.();
    this.#reportHeld();
  }

  get isOpen(): boolean {
    return this.#to.isOpen;
  }

  begin(): void {
    this.#reportHeld();
    this.#to.begin();
    const { format, keys, own } = this.#plan;
    if (keys.idFormat) this.#reportHeader(this.#line());
    else if (own.length === 0) return;
    else if (format.hasHeaderLine) this.#reportTokens(this.#line());
    else [this.#held, this.#start] = [[], this.#lines.start];
  }

  end(): void {
    this.#reportHeld();
    this.#to.end();
  }

  discard(): void {
    this.#held = undefined;
    this.#to.discard();
  }

  key(key: string | Uint8Array, start?: number, end?: number): void {
    if (!this.#plan.keys.idFormat) this.#to.key(key, start, end);
  }

  secondaryKey(namespace: string, key: string | Uint8Array, start?: number, end?: number): void {
    if (!this.#plan.muted.has(namespace)) this.#to.secondaryKey(namespace, key, start, end);
  }

  include(): void {
    this.#to.include();
  }

  omit(): void {
    this.#to.omit();
  }

  fail(cause: string, line?: number): never {
    this.#to.fail(cause, line);
  }

  warn(code: string, cause: string): void {
    this.#to.warn(code, cause);
  }

  #reportHeader(header: string): void {
    const name = this.#plan.keys.idFormat!, rule = HEADER_RULES[name];
    const parts = rule.parse(header);
    if (!parts) {
      const fitting = rulesThatFit(header);
      this.fail(
        `the header ${quote(header)} does not fit the rule ${name} (${rule.shape}); ` +
          (fitting.length > 0 ? `it fits ${fitting.join(", ")}` : "it fits none of the rules"),
      );
    }
    this.#to.key(parts.id);
    for (const field of this.#plan.own) this.#report(field, headerTokens(parts, field));
  }

  #line(): string {
    const { bytes, start, end } = this.#lines;
    return this.#window.text(bytes, start, end);
  }

  #rest(): Uint8Array {
    const { bytes, end } = this.#lines;
    return bytes.subarray(this.#start, Math.min(end, this.#start + HEAD_LENGTH));
  }

  #hold(...parts: Uint8Array[]): void {
    const held = this.#held!;
    if (held.reduce((sum, part) => sum + part.length, 0) < HEAD_LENGTH) held.push(...parts);
  }

  #reportHeld(): void {
    if (!this.#held) return;
    this.#hold(this.#rest());
    const head = decodeText(concatBytes(this.#held));
    this.#held = undefined;
    this.#reportTokens(head);
  }

  #reportTokens(head: string): void {
    try {
      const { format, own } = this.#plan;
      for (const field of own) this.#report(field, entryTokens(format.name, head, field));
    } catch (error) {
      throw error instanceof FormatError ? this.fail(error.message) : error;
    }
  }

  #report(field: TokenField, tokens: string[]): void {
    // An OBDA key cannot hold a tab, which EMBOSS leaves inside a token.
    const keys = this.#plan.forEmboss || field !== "des"
      ? tokens
      : tokens.flatMap((token) => token.match(/\P{Cc}+/gu) ?? []);
    for (const key of keys) {
      for (const namespace of NAMESPACES[field]) this.#to.secondaryKey(namespace, key);
    }
  }
}

// deno-lint-ignore no-import-prefix -- a script that imports flatdex by path has no import map
import { SaxesParser } from "npm:saxes@^6.0.0";
import { quote } from "../../../core/errors.ts";
import { refuse } from "../../parse_entry.ts";
import type { Element } from "./element.ts";
import { ENTITIES, MAX_XML_DEPTH, TOO_DEEP } from "./scanner.ts";

const NO_CHILDREN: Element[] = [];

/** Replaces the parser's `Object.create(null)`, which V8 stores as a slow hash table. */
class Attributes {}
Object.setPrototypeOf(Attributes.prototype, null);
Reflect.deleteProperty(Attributes.prototype, "constructor");

/** A class, because V8 soon allocates such object literals in the old generation, which is slow to collect. */
class Node implements Element {
  declare name: string;
  declare attributes: Element["attributes"];
  declare children: Element[];
  declare text: string;

  constructor(name: string, attributes: Element["attributes"]) {
    this.name = name;
    this.attributes = attributes;
    this.children = NO_CHILDREN;
    this.text = "";
  }
}

const RECENT_NAMES: string[] = new Array(1024).fill("");

/**
 * V8's interned copy of a name, which compares by address. The parser makes a new string for each
 * tag, and such strings compare character by character.
 */
function interned(name: string): string {
  const last = name.length - 1;
  const slot =
    (name.charCodeAt(0) * 131 + name.charCodeAt(last >> 1) * 29 + name.charCodeAt(last) * 7 +
      last * 53) & 1023;
  if (RECENT_NAMES[slot] !== name) RECENT_NAMES[slot] = Object.keys({ [name]: 0 })[0];
  return RECENT_NAMES[slot];
}

/** One parser serves all entries. It reads no DTD, so it knows only XML's five entities. */
class TreeBuilder {
  readonly #parser = new SaxesParser({ position: false });
  readonly #open: Element[] = [];
  #current!: Element;
  #prefix = "";
  /** The depth within an element that is left out. */
  #skipping = 0;
  #skipped!: ReadonlySet<string>;
  /** The parser looks up each entity here, so this is where an unknown one shows. */
  readonly #entities = new Proxy(ENTITIES, {
    get: (known, name: string) => {
      if (Object.hasOwn(known, name)) return known[name];
      // The parser has its own message for what is not a name, as after a bare "&".
      if (!/^[\p{L}_][\p{L}\d_.-]*$/u.test(name)) return undefined;
      this.#fail(`undefined entity ${quote(name)}; entities of a DTD are never expanded`);
    },
  });

  constructor() {
    const parser = this.#parser;
    parser.on("opentagstart", (tag) => tag.attributes = new Attributes() as typeof tag.attributes);
    parser.on("attribute", (attribute) => attribute.name = interned(attribute.name));
    parser.on("opentag", (tag) => this.#enter(tag.name, tag.attributes as Element["attributes"]));
    parser.on("closetag", () => this.#leave());
    parser.on("text", (text) => this.#addText(text));
    parser.on("cdata", (text) => this.#addText(text));
    parser.on("error", ({ message }) => this.#fail(message.replace(/\.$/, "")));
  }

  build(text: string, skipped: ReadonlySet<string>): Element {
    const document = { name: "", attributes: {}, children: [], text: "" };
    this.#current = document;
    this.#parser.ENTITIES = this.#entities; // Closing the parser resets them.
    this.#skipped = skipped;
    this.#parser.write(text).close();
    return document.children[0];
  }

  #fail(cause: string): never {
    refuse(`the XML is not well formed: ${cause}`, this.#parser.line);
  }

  #enter(qualified: string, attributes: Element["attributes"]): void {
    const depth = this.#open.length, parent = this.#current;
    if (depth + this.#skipping >= MAX_XML_DEPTH) refuse(TOO_DEEP, this.#parser.line);
    if (depth === 0) this.#prefix = qualified.slice(0, qualified.indexOf(":") + 1);
    const prefix = this.#prefix;
    const name = prefix && qualified.startsWith(prefix)
      ? qualified.slice(prefix.length)
      : qualified;
    if (this.#skipping > 0 || (depth === 1 && this.#skipped.has(name))) {
      this.#skipping++;
      return;
    }
    const child = new Node(interned(name), attributes);
    if (parent.children === NO_CHILDREN) parent.children = [child];
    else parent.children.push(child);
    this.#open.push(parent);
    this.#current = child;
  }

  #leave(): void {
    if (this.#skipping > 0) {
      this.#skipping--;
      return;
    }
    const current = this.#current;
    if (current.text !== "") current.text = current.text.trim();
    this.#current = this.#open.pop()!;
  }

  #addText(text: string): void {
    const current = this.#current;
    if (this.#skipping > 0) return;
    if (current.text !== "") current.text += text;
    else if (!isBlank(text)) current.text = text;
  }
}

function isBlank(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 32) return false;
  return true;
}

let idle: TreeBuilder | undefined;
const NOTHING: ReadonlySet<string> = new Set();

/** The tree of one element, without its children of the `skipped` names. Texts are trimmed. */
export function parseElement(text: string, skipped: ReadonlySet<string> = NOTHING): Element {
  const builder = idle ?? new TreeBuilder();
  idle = undefined; // A builder that throws is left mid-document, so it is not reused.
  const root = builder.build(text, skipped);
  idle = builder;
  return root;
}

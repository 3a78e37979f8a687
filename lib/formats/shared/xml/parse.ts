import { SaxesParser } from "saxes";
import { refuse } from "../../parse_entry.ts";
import type { Element } from "./element.ts";
import { MAX_XML_DEPTH, TOO_DEEP } from "./scanner.ts";

const NO_CHILDREN: Element[] = [];

/** Inherits nothing, like the parser's own, but V8 keeps its fields in slots and not in a hash table. */
class Attributes {}
Object.setPrototypeOf(Attributes.prototype, null);
Reflect.deleteProperty(Attributes.prototype, "constructor");

/** A class, since V8 would soon make every such literal in the heap that is costly to collect. */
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
 * The same name as V8 keeps it for property keys. The parser cuts each name out afresh, and every
 * comparison or lookup with such a string reads its characters again.
 */
function interned(name: string): string {
  const last = name.length - 1;
  const slot =
    (name.charCodeAt(0) * 131 + name.charCodeAt(last >> 1) * 29 + name.charCodeAt(last) * 7 +
      last * 53) & 1023;
  const recent = RECENT_NAMES[slot];
  return recent === name ? recent : RECENT_NAMES[slot] = Object.keys({ [name]: 0 })[0];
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

  constructor() {
    const parser = this.#parser;
    parser.on("opentagstart", (tag) => tag.attributes = new Attributes() as typeof tag.attributes);
    parser.on("attribute", (attribute) => attribute.name = interned(attribute.name));
    parser.on("opentag", (tag) => this.#enter(tag.name, tag.attributes as Element["attributes"]));
    parser.on("closetag", () => this.#leave());
    parser.on("text", (text) => this.#addText(text));
    parser.on("cdata", (text) => this.#addText(text));
    parser.on("error", ({ message }) => {
      const hint = message.includes("undefined entity")
        ? "; entities of a DTD are never expanded"
        : "";
      refuse(`the XML is not well formed: ${message.replace(/\.$/, "")}${hint}`, parser.line);
    });
  }

  build(text: string, skipped: ReadonlySet<string>): Element {
    const document = this.#current = { name: "", attributes: {}, children: [], text: "" };
    this.#skipped = skipped;
    this.#parser.write(text).close();
    return document.children[0];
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
      return void this.#skipping++;
    }
    const child = new Node(interned(name), attributes);
    if (parent.children === NO_CHILDREN) parent.children = [child];
    else parent.children.push(child);
    this.#open.push(parent);
    this.#current = child;
  }

  #leave(): void {
    if (this.#skipping > 0) return void this.#skipping--;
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
  idle = undefined; // One that has failed is in no state to go on.
  const root = builder.build(text, skipped);
  idle = builder;
  return root;
}

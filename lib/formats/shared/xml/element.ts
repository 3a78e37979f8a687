/** An XML element. Comments are dropped, and the pieces of its own text are joined. */
export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

export type Content = Element | Content[] | undefined | null | false | "";

/** Attributes that are undefined and children that are missing are left out. */
export function element(
  name: string,
  attributes: Element["attributes"],
  ...content: Content[]
): Element {
  return { name, attributes, children: gather(content, []), text: "" };
}

function gather(content: Content[], into: Element[]): Element[] {
  for (const part of content) {
    if (Array.isArray(part)) gather(part, into);
    else if (part) into.push(part);
  }
  return into;
}

export function leaf(name: string, text: string, attributes: Element["attributes"] = {}): Element {
  return { name, attributes, children: [], text };
}

export function childOf(parent: Element | undefined, name: string): Element | undefined {
  if (parent) { for (const child of parent.children) if (child.name === name) return child; }
}

export function childrenOf(parent: Element | undefined, name: string): Element[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

/** Line ends and tabs go as references, which no parser changes. What XML cannot hold is replaced. */
export function escape(text: string): string {
  if (!/[^ !#-%'-;=?-~]/.test(text)) return text;
  return text.toWellFormed().replace(/[&<>"\p{Cc}\ufffe\uffff]/gu, (char) => {
    const named = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" }[char];
    return named ?? (/[\t\n\r\x7f-\x9f]/.test(char) ? `&#${char.charCodeAt(0)};` : "\ufffd");
  });
}

/** With an `indent`, each element gets a line. */
export function serialize({ name, attributes, children, text }: Element, indent?: string): string {
  let tag = `${indent ?? ""}<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined) tag += ` ${key}="${escape(value)}"`;
  }
  const end = indent === undefined ? "" : "\n";
  if (children.length === 0) {
    return text ? `${tag}>${escape(text)}</${name}>${end}` : `${tag}/>${end}`;
  }
  const inner = indent === undefined ? undefined : `${indent}  `;
  tag += `>${escape(text)}${end}`;
  for (const child of children) tag += serialize(child, inner);
  return `${tag}${indent ?? ""}</${name}>${end}`;
}

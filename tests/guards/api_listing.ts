// Lists the public API without its prose. `deno task api` writes the listing to public_api.txt.
import { join } from "node:path";
import { ROOT } from "../support/files.ts";
import { outputOf } from "../support/run.ts";

export const LISTING = join(ROOT, "tests/guards/public_api.txt");

const when = (condition, text) => condition ? text : "";
const list = (items, show, separator = ", ") =>
  (items ?? []).map((item) => show(item)).join(separator);
const angled = (items, show) => when(items?.length, `<${list(items, show)}>`);
const annotation = (tsType) => tsType ? `: ${type(tsType)}` : "";

/** Fails on what it does not know, so that no part of the API goes unlisted. */
function byKind(table, kind, ...details) {
  if (!table[kind]) throw new Error(`Cannot list a ${kind}: ${JSON.stringify(details[0])}`);
  return table[kind](...details);
}

const TYPES = {
  keyword: (name) => name,
  this: () => "this",
  literal: (value) =>
    value.kind === "template"
      ? `\`${
        list(value.tsTypes, (part) =>
          part.kind === "literal" ? part.repr ?? "" : `\${${type(part)}}`, "")
      }\``
      : JSON.stringify(value.string ?? value.number ?? value.boolean),
  typeRef: ({ typeName, typeParams }) => typeName + angled(typeParams, type),
  typeQuery: (name) => `typeof ${name}`,
  union: (types) => list(types, type, " | "),
  intersection: (types) => list(types, type, " & "),
  array: (item) => `${type(item)}[]`,
  tuple: (items) => `[${list(items, type)}]`,
  optional: (item) => `${type(item)}?`,
  rest: (items) => `...${type(items)}`,
  parenthesized: (inner) => `(${type(inner)})`,
  typeOperator: ({ operator, tsType }) => `${operator} ${type(tsType)}`,
  indexedAccess: ({ objType, indexType }) => `${type(objType)}[${type(indexType)}]`,
  conditional: ({ checkType, extendsType, trueType, falseType }) =>
    `${type(checkType)} extends ${type(extendsType)} ? ${type(trueType)} : ${type(falseType)}`,
  infer: ({ typeParam }) => `infer ${typeParameter(typeParam)}`,
  mapped: ({ readonly, typeParam, optional, tsType }) =>
    `{ ${when(readonly, "readonly ")}[${typeParam.name} in ${type(typeParam.constraint)}]` +
    `${when(optional, "?")}${annotation(tsType)} }`,
  typePredicate: ({ param, type: asserted }) => `${param.name ?? "this"} is ${type(asserted)}`,
  fnOrConstructor: (value) =>
    `${when(value.constructor === true, "new ")}${parameters(value)} => ${type(value.tsType)}`,
  typeLiteral: (value) => `{ ${members(value).join("; ")} }`,
};
const type = ({ kind, value }) => byKind(TYPES, kind, value);

function typeParameter({ name, constraint, default: usual }) {
  return name + (constraint ? ` extends ${type(constraint)}` : "") +
    (usual ? ` = ${type(usual)}` : "");
}

function parameter({ kind, name = "_", optional, tsType, left, arg }) {
  if (kind === "assign") return parameter({ tsType, ...left, optional: true });
  if (kind === "rest") return `...${arg.name}${annotation(tsType)}`;
  return name + when(optional, "?") + annotation(tsType);
}

const parameters = ({ typeParams, params }) =>
  `${angled(typeParams, typeParameter)}(${list(params, parameter)})`;
const signature = (call) => parameters(call) + annotation(call.returnType ?? call.tsType);

function member({ accessibility, isStatic, isAbstract, readonly, kind, name, optional }, rest) {
  const words = [
    accessibility,
    isStatic && "static",
    isAbstract && "abstract",
    readonly && "readonly",
    { getter: "get", setter: "set" }[kind],
    name,
  ];
  return words.filter(Boolean).join(" ") + when(optional, "?") + rest;
}

/** An overloaded function's implementation is not part of the API. */
function visible(calls = []) {
  const hasBody = (call) => (call.functionDef ?? call.def ?? call).hasBody;
  const isOverloaded = ({ name, isStatic }) =>
    calls.some((other) => other.name === name && other.isStatic === isStatic && !hasBody(other));
  return calls.filter((call) => !(hasBody(call) && isOverloaded(call)));
}

function members({ constructors, properties, methods, callSignatures, indexSignatures }) {
  const shown = (items, show) =>
    visible(items).filter(({ accessibility }) => accessibility !== "private").map(show);
  const byName = (items) => items?.toSorted((a, b) => a.name.localeCompare(b.name, "en"));
  return [
    ...shown(constructors, (item) => member(item, signature(item))),
    ...shown(callSignatures, signature),
    ...shown(
      indexSignatures,
      (item) => `[${list(item.params, parameter)}]${annotation(item.tsType)}`,
    ),
    ...shown(byName(properties), (item) => member(item, annotation(item.tsType))),
    ...shown(byName(methods), (item) => member(item, signature(item.functionDef ?? item))),
  ];
}

const body = (def) => members(def).map((line) => `\n  ${line}`).join("");
const generic = (name, def) => name + angled(def.typeParams, typeParameter);

const DECLARATIONS = {
  function: (def, name) => `function ${name}${signature(def)}`,
  variable: (def, name) => `const ${name}${annotation(def.tsType)}`,
  typeAlias: (def, name) => `type ${generic(name, def)} = ${type(def.tsType)}`,
  interface: (def, name) =>
    `interface ${generic(name, def)}` +
    when(def.extends?.length, ` extends ${list(def.extends, type)}`) + body(def),
  class: (def, name) =>
    `${when(def.isAbstract, "abstract ")}class ${generic(name, def)}` +
    when(def.extends, ` extends ${def.extends}${angled(def.superTypeParams, type)}`) +
    when(def.implements?.length, ` implements ${list(def.implements, type)}`) + body(def),
};

async function symbolsOf(module) {
  const json = await outputOf(Deno.execPath(), ["doc", "--json", module], { cwd: ROOT });
  const [{ symbols }] = Object.values(JSON.parse(json).nodes);
  return symbols
    .filter(({ declarations }) => declarations[0].declarationKind === "export")
    .toSorted((a, b) => a.name.localeCompare(b.name, "en"));
}

export async function listApi() {
  const [all, store] = await Promise.all(["mod.ts", "obda/mod.ts"].map(symbolsOf));
  // `deno doc` does not tell a class from one exported only as a type.
  const values = await import("../../mod.ts");
  const blocks = all.map(({ name, declarations }) =>
    visible(declarations).map(({ kind, def }) =>
      when(kind === "class" && !(name in values), "type-only ") +
      byKind(DECLARATIONS, kind, def, name)
    ).join("\n")
  );
  return [
    '# "@flatdex/flatdex". Written by `deno task api`.',
    ...blocks,
    `# "@flatdex/flatdex/obda" has these of the above.\n\n${
      list(store, ({ name }) => name, "\n")
    }\n`,
  ].join("\n\n");
}

if (import.meta.main) Deno.writeTextFileSync(LISTING, await listApi());

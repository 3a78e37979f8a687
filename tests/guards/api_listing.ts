// Prints the public API as TypeScript declares it, without its prose: every export, and every type
// of ours that an export mentions. `deno task api` writes it to public_api.txt.
// It runs without the lock file, so that users of the library do not download the compiler.
// deno-lint-ignore no-import-prefix
import ts from "npm:typescript@5.9.3";
import { join } from "node:path";
import { ROOT } from "../support/files.ts";

const ENTRIES = ["mod.ts", "obda/mod.ts"].map((path) => join(ROOT, path));
const program = ts.createProgram(ENTRIES, {
  allowImportingTsExtensions: true,
  declaration: true,
  emitDeclarationOnly: true,
  module: ts.ModuleKind.Preserve,
  noCheck: true,
  removeComments: true,
  strict: true,
  stripInternal: true,
  target: ts.ScriptTarget.ESNext,
  types: [],
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter();

const byName = (a, b) => a.name.localeCompare(b.name, "en");
const original = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const fileOf = (symbol) => symbol.declarations?.[0]?.getSourceFile();
const isOurs = (symbol) =>
  fileOf(symbol)?.isDeclarationFile === false && !(symbol.flags & ts.SymbolFlags.Module);

function exportsOf(entry) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry));
  return checker.getExportsOfModule(module).toSorted(byName);
}

const declarationFiles = new Map();

function declarationFileOf(source) {
  if (!declarationFiles.has(source)) {
    const keep = (name, text) =>
      declarationFiles.set(source, ts.createSourceFile(name, text, ts.ScriptTarget.ESNext));
    program.emit(source, keep, undefined, true);
  }
  return declarationFiles.get(source);
}

/** Several for a function with overloads. */
function statementsOf(symbol) {
  const nameOf = (statement) =>
    (statement.declarationList?.declarations[0] ?? statement).name?.text;
  const file = declarationFileOf(fileOf(symbol));
  const statements = file.statements.filter((statement) => nameOf(statement) === symbol.name);
  if (statements.length === 0) throw new Error(`Cannot list ${symbol.name}`);
  return statements;
}

function* typeNamesIn(node) {
  if (node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ProtectedKeyword)) return;
  const name = node.typeName ?? node.exprName ??
    (ts.isExpressionWithTypeArguments(node) ? node.expression : undefined);
  if (name?.text) yield name.text;
  const children = [];
  node.forEachChild((child) => void children.push(child));
  for (const child of children) yield* typeNamesIn(child);
}

function mentionedBy(symbol) {
  const meaning = ts.SymbolFlags.Type | ts.SymbolFlags.Value | ts.SymbolFlags.Alias;
  return statementsOf(symbol)
    .flatMap((statement) => [...typeNamesIn(statement)])
    .flatMap((name) => checker.resolveName(name, fileOf(symbol), meaning, false) ?? [])
    .map(original)
    .filter(isOurs);
}

function declarationOf(symbol) {
  const file = declarationFileOf(fileOf(symbol));
  return statementsOf(symbol)
    .map((statement) => printer.printNode(ts.EmitHint.Unspecified, statement, file))
    .map((text) => text.replace(/^(export )?(declare )?/, "").replace(/^ *#private;\n/m, ""))
    .join("\n");
}

/** A class may be exported as a type alone, which its declaration does not show. */
const values = await import("../../mod.ts");
const exported = exportsOf(ENTRIES[0]);
const listed = new Set(exported.map(original));
const blocks = exported.map((alias) => {
  const symbol = original(alias);
  const isTypeOnly = symbol.flags & ts.SymbolFlags.Value && !(alias.name in values);
  const renamed = alias.name === symbol.name ? "" : `as ${alias.name}: `;
  return `${renamed}${isTypeOnly ? "type-only " : ""}${declarationOf(symbol)}`;
});

// A class that is not exported is opaque to users, unless an exported one inherits from it.
const isBase = (symbol, heir) =>
  heir.declarations[0].heritageClauses?.some((clause) => clause.getText().includes(symbol.name));
for (const symbol of listed) {
  for (const other of mentionedBy(symbol)) {
    if (other.flags & ts.SymbolFlags.Class && !isBase(other, symbol)) continue;
    listed.add(other);
  }
}
const unexported = [...listed].slice(new Set(exported.map(original)).size).toSorted(byName);

console.log([
  '# "@flatdex/flatdex". Written by `deno task api`.',
  ...blocks,
  "# Not exported, but part of the above.",
  ...unexported.map(declarationOf),
  '# "@flatdex/flatdex/obda" has these of the above.',
  exportsOf(ENTRIES[1]).map(({ name }) => name).join("\n"),
].join("\n\n"));

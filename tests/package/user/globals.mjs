// Lists what importing the library adds to, or replaces in, the global object and the built-ins.
function properties() {
  const owners = [["", globalThis]];
  for (
    const type of [Object, Function, Array, Map, Set, Promise, String, Symbol, Error, Uint8Array]
  ) {
    owners.push([`${type.name}.`, type], [`${type.name}.prototype.`, type.prototype]);
  }
  return new Map(
    owners.flatMap(([prefix, owner]) =>
      Object.getOwnPropertyNames(owner).map((name) => {
        const { value } = Object.getOwnPropertyDescriptor(owner, name);
        return [prefix + name, value];
      })
    ),
  );
}

const before = properties();
await import("@flatdex/flatdex");
// Node turns some of its own getters into values on first use.
const changed = [...properties()].filter(([name, value]) =>
  !before.has(name) || (before.get(name) !== undefined && !Object.is(before.get(name), value))
);
console.log(JSON.stringify(changed.map(([name]) => name)));

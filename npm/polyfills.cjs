// Standard features that Deno has, and Node 20 or some browsers lack. Disposable stacks came last of
// them, so a runtime that has those is left untouched.
if (typeof AsyncDisposableStack !== "function") {
  require("core-js/modules/es.symbol.async-dispose.js");
  require("core-js/modules/es.symbol.dispose.js");
  require("core-js/modules/es.suppressed-error.constructor.js");
  require("core-js/modules/es.disposable-stack.constructor.js");
  require("core-js/modules/es.async-disposable-stack.constructor.js");
  require("core-js/modules/es.array.from-async.js");
  require("core-js/modules/es.map.group-by.js");
  require("core-js/modules/es.object.group-by.js");
  require("core-js/modules/es.promise.with-resolvers.js");
  require("core-js/modules/es.iterator.constructor.js");
  require("core-js/modules/es.iterator.drop.js");
  require("core-js/modules/es.iterator.every.js");
  require("core-js/modules/es.iterator.filter.js");
  require("core-js/modules/es.iterator.find.js");
  require("core-js/modules/es.iterator.flat-map.js");
  require("core-js/modules/es.iterator.for-each.js");
  require("core-js/modules/es.iterator.from.js");
  require("core-js/modules/es.iterator.map.js");
  require("core-js/modules/es.iterator.reduce.js");
  require("core-js/modules/es.iterator.some.js");
  require("core-js/modules/es.iterator.take.js");
  require("core-js/modules/es.iterator.to-array.js");
}

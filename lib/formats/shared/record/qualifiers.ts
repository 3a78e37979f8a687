import { checkValue } from "../../../core/options.ts";
import { LIST, refuseOptions } from "./shape.ts";
import type { Feature } from "./types.ts";

/**
 * The values of all of a feature's qualifiers of one name, such as `db_xref`. A flag such as
 * `/pseudo` has the value `""`.
 *
 * @throws {ArgumentError} If `feature` has no list of qualifiers, or `name` begins with a slash.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { getQualifiers, readSequences } from "@flatdex/flatdex";
 *
 * const [{ features }] = await readSequences("testdata/plasmid.gb").toArray();
 * assert.deepEqual(getQualifiers(features[0], "db_xref"), ["taxon:562"]);
 * ```
 */
export function getQualifiers(feature: Pick<Feature, "qualifiers">, name: string): string[] {
  checkValue("The feature's qualifiers", feature?.qualifiers, LIST);
  checkValue("The name", name, [
    "a qualifier's name without its slash",
    (value) => typeof value === "string" && value[0] !== "/",
  ]);
  refuseOptions("getQualifiers", arguments[2]);
  return feature.qualifiers.filter((one) => one.name === name).map(({ value = "" }) => value);
}

/**
 * The value of a feature's first qualifier of one name, if it has any. A flag such as `/pseudo`
 * has the value `""`.
 *
 * @throws {ArgumentError} If `feature` has no list of qualifiers, or `name` begins with a slash.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { getQualifier, readSequences } from "@flatdex/flatdex";
 *
 * const [{ features }] = await readSequences("testdata/plasmid.gb").toArray();
 * assert.deepEqual(features.map((one) => getQualifier(one, "gene")), [undefined, "demA", "demB"]);
 * ```
 */
export function getQualifier(
  feature: Pick<Feature, "qualifiers">,
  name: string,
): string | undefined {
  refuseOptions("getQualifier", arguments[2]);
  return getQualifiers(feature, name)[0];
}

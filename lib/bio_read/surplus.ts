import { ArgumentError, quote } from "../core/errors.ts";

/** For a method that takes `count` arguments and no options: refuses options that follow them. */
export function refuseOptions(method: string, given: ArrayLike<unknown>, count: number): void {
  const surplus = given[count];
  if (typeof surplus !== "object" || surplus === null) return;
  const [name] = Object.keys(surplus);
  if (name === undefined) return;
  const culprit = Array.isArray(surplus) ? "a further list" : `the option ${quote(name)}`;
  throw new ArgumentError(`${method} takes no options, but was given ${culprit}`);
}

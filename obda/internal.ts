/**
 * Keys the members by which flatdex's own modules reach what a public handle is made of. It is not
 * exported from the package, so those members are no part of the API.
 */
export const INTERNAL: unique symbol = Symbol("flatdex internal");

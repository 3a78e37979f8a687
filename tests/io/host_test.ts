import { FLATDEX } from "../support/run.ts";
import { HOST_CHECKS } from "./host_checks.ts";

for (const [name, check] of Object.entries(HOST_CHECKS)) {
  Deno.test(name, () => check([Deno.execPath(), ...FLATDEX]));
}

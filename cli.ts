#!/usr/bin/env -S deno run -RWN --allow-env=EMBOSSRC,HOME,EMBOSS_ROOT
/**
 * The `flatdex` command line. Run it with `--help` for the commands.
 *
 * @module
 */
import { main } from "./lib/cli/main.ts";
import { runtime } from "./lib/core/runtime/mod.ts";

if (import.meta.main) runtime.exit(await main(runtime.args()));

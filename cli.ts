#!/usr/bin/env -S deno run --allow-read --allow-write --allow-net
/**
 * The `flatdex` command line. Run it with `--help` for the commands.
 *
 * @module
 */
import { main } from "./lib/cli/main.ts";

if (import.meta.main) Deno.exit(await main(Deno.args));

import { ArgumentError } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import type { FormatOptions } from "../formats/registry.ts";
import type { RemoteOptions } from "../io/locations.ts";

type BamOptions = TaskOptions & RemoteOptions & { indexDir?: string | URL };

/** If the file is BAM, the options that apply to that. Those that are for text files are refused. */
export async function optionsIfBam(
  location: string,
  options: BamOptions & FormatOptions,
): Promise<BamOptions | undefined> {
  const { holdsBam } = await import("../io/holds_bam.ts");
  if (!await holdsBam(location, options)) return undefined;
  const { signal, onProgress, onWarning, threads, http, indexDir, format, ...others } = options;
  const saysAlignments = typeof format === "string" && /^[bs]am$/i.test(format);
  const stray = Object.entries({ format: saysAlignments ? undefined : format, ...others })
    .find(([, value]) => value !== undefined)?.[0];
  if (stray === undefined) return { signal, onProgress, onWarning, threads, http, indexDir };
  const flag = stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const name = flag === stray ? `--${flag}` : `--${flag} (${stray})`;
  throw new ArgumentError(`${name} does not apply to BAM`);
}

// `--plugin`: code runs only when the user names it here. A store never names any.
import { ArgumentError } from "../core/errors.ts";
import { ioError, realPath, statIfPresent } from "../core/files.ts";
import { isUrl } from "../core/locations.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import { registerFormat } from "../formats/registry.ts";

/** Registers the default export of each module: a format, or a list of them. */
export async function loadPlugins(paths: string[]): Promise<void> {
  for (const path of paths) {
    const formats = [await defaultExportOf(path)].flat();
    if (formats[0] === undefined) {
      throw refusal(path, "its default export must be a format or a list of formats");
    }
    for (const format of formats) register(format as FormatInterpreter, path);
  }
}

async function defaultExportOf(path: string): Promise<unknown> {
  if (isUrl(path)) throw refusal(path, "it must be a local file");
  if (!statIfPresent(path)?.isFile) throw ioError("read", path, "there is no such file");
  // In a URL, these characters of a name would begin an escape, a query or a fragment.
  const escaped = realPath(path).replace(/[%?#\t\n\r]/g, encodeURIComponent).replace(/^\//, "");
  try {
    return (await import(`file:///${escaped}`)).default;
  } catch (cause) {
    throw refusal(path, cause instanceof Error ? cause.message : String(cause), cause);
  }
}

function register(format: FormatInterpreter, path: string): void {
  try {
    registerFormat(format);
  } catch (cause) {
    throw cause instanceof ArgumentError ? refusal(path, cause.message, cause) : cause;
  }
}

function refusal(path: string, reason: string, cause?: unknown): ArgumentError {
  return new ArgumentError(`Cannot load the plug-in ${path}: ${reason}`, { path }, { cause });
}

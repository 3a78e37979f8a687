// A scratch file loses its name as soon as it is made. A process killed in that instant leaves an
// empty file, so all use one name, and whoever finds it taken removes it. That does no harm to a
// running owner, which has the file open and was about to remove the name itself.
import { join } from "node:path";
import { attempt, ioError } from "../core/files.ts";
import { type OpenFile, runtime } from "../core/runtime/mod.ts";

/** After this many tries the shared name is taken to be held by something we may not remove. */
const SHARED_TRIES = 4;

/** Scratch space in a folder, of which nothing is left however the process ends. */
export class NamelessFile {
  readonly file: OpenFile;
  /** The name it was made under, for messages. */
  readonly path: string;
  readonly #keptName: boolean;

  constructor(folder: string, name: string) {
    const shared = join(folder, name);
    let file: OpenFile | undefined;
    for (let tries = 0; !file && tries < SHARED_TRIES; tries++) file = takeName(shared);
    const path = this.path = file ? shared : `${shared}.${Math.random().toString(36).slice(2)}`;
    this.file = file ?? attempt("write", path, () => runtime.open(path, "create", 0o600));
    this.#keptName = !tryRemove(path);
  }

  close(): void {
    this.file.close();
    // Some systems do not remove a file while it is open.
    if (this.#keptName) tryRemove(this.path);
  }
}

function takeName(path: string): OpenFile | undefined {
  try {
    return runtime.open(path, "create", 0o600);
  } catch (cause) {
    if (runtime.kindOf(cause) !== "exists") throw ioError("write", path, cause);
  }
  try {
    const { isFile, size } = runtime.stat(path);
    if (isFile && size === 0 && !runtime.isLink(path)) tryRemove(path);
  } catch {
    // Its owner has removed it.
  }
}

/** Whether the name is gone. */
function tryRemove(path: string): boolean {
  try {
    runtime.remove(path);
    return true;
  } catch (cause) {
    return runtime.kindOf(cause) === "missing";
  }
}

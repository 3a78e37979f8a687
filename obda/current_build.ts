import type { TaskOptions } from "../lib/core/options.ts";
import type { Edit } from "./edit_store.ts";
import { closedError, OpenIterators } from "./open_iterators.ts";
import { Snapshot } from "./snapshot.ts";

/** What a handle asks of one build of a store, in whichever layout it lies. */
export interface Build extends
  Disposable,
  Pick<
    Snapshot,
    | "location"
    | "name"
    | "config"
    | "count"
    | "namespaces"
    | "find"
    | "keys"
    | "records"
    | "release"
  > {
  retain(): this;
}

/** The build that a handle reads. An edit moves it on, while calls under way keep the one they hold. */
export class CurrentBuild {
  readonly location: string;
  readonly iterators: OpenIterators;
  #build?: Build;

  /** Takes over the caller's hold on `build`. */
  constructor(build: Build) {
    this.#build = build;
    this.location = build.location;
    this.iterators = new OpenIterators(build.location);
  }

  get isClosed(): boolean {
    return this.#build === undefined;
  }

  /** Throws once the handle is closed. */
  get build(): Build {
    if (this.#build) return this.#build;
    throw closedError(this.location);
  }

  async edit(edit: Edit, options: TaskOptions): Promise<void> {
    const { editStore } = await import("./edit_store.ts");
    await editStore(this.build.location, edit, options);
    this.replace(await Snapshot.open(this.location));
  }

  /** Takes over the caller's hold on `next`. A handle that was closed meanwhile stays closed. */
  replace(next: Build): void {
    if (!this.#build) return next.release();
    this.#build.release();
    this.#build = next;
  }

  close(): Promise<void> {
    this.#build?.release();
    this.#build = undefined;
    return this.iterators.endAll();
  }
}

import { join } from "node:path";
import { ROOT } from "../support/files.ts";
import { outputOf } from "../support/run.ts";

Deno.test("the type of a record follows the format", async () => {
  const script = join(ROOT, "tests/streaming/typed_script.ts");
  // It fails unless the compiler's exit status is 0.
  await outputOf(Deno.execPath(), ["check", "--config", join(ROOT, "deno.json"), script]);
});

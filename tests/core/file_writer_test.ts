import { FileWriter } from "../../lib/core/file_writer.ts";
import { refuses, scratch } from "../support/files.ts";

Deno.test("a file that lacks bytes it was given does not pass for stored", async () => {
  using folder = scratch();
  using writer = new FileWriter(folder.path("a"));
  writer.write(new Uint8Array(9));
  await writer.sync();
  Deno.truncateSync(writer.path, 4);
  await refuses(writer.sync(), "io", /only 4 of its 9 bytes/);
});

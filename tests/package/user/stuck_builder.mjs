// Starts to index genes.fa, says so, and then keeps the lock until it is killed.
import { BioIndexedFile } from "@flatdex/flatdex";

await BioIndexedFile.open("genes.fa", {
  build: "always",
  onProgress() {
    console.log("building");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  },
});

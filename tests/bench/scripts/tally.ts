// Parses a file in full, and prints its counts of records, residues, features and references.
import { readSequences } from "../../../mod.ts";

const counts = [0, 0, 0, 0];
for await (const { sequence, features, references } of readSequences(Deno.args[0])) {
  [1, sequence.length, features.length, references.length].forEach((count, i) =>
    counts[i] += count
  );
}
console.log(counts.join(" "));

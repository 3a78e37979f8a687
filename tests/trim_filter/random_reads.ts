// Seeded reads with all that the steps look for: adapters with errors, poor ends, dark cycles and N.
export const fastqOf = (reads) =>
  reads.map(({ header, sequence, quality }) => `@${header}\n${sequence}\n+\n${quality}\n`).join("");

export function randomReads(random, count, adapters, { zero = 33, shortest = 0 } = {}) {
  return Array.from({ length: count }, (_, i) => {
    const length = shortest + random.below(random.choice([8, 60, 160]));
    const alphabet = random.choice(["ACGT", "ACGT", "AC", "ACGTACGTN", "ACGTUacgtnR"]);
    let sequence = random.letters(alphabet, random.below(length + 1));
    while (sequence.length < length) {
      const adapter = random.choice(adapters).replace(/[^ACGT]/g, () => random.choice("ACGT"));
      const faults = random.choice([0, 0.05, 0.2]);
      sequence += random.choice([
        adapter.replace(/./g, (base) => random.next() < faults ? random.choice("ACGTN") : base),
        adapter.slice(0, random.below(adapter.length)),
        "G".repeat(random.below(20)),
        random.letters(alphabet, random.below(30)),
      ]);
    }
    const [rise, fall, noise] = [12, 40, 8].map((most) => random.below(most));
    const scores = Array.from({ length }, (_, at) => {
      const score = Math.min(38, 10 + 40 * at / (rise + 1)) - fall * (at / length) ** 2;
      return zero + Math.max(0, Math.round(random.normal(score, noise)));
    }).map((code) => Math.min(126, code));
    return {
      header: `r${i} x`,
      sequence: sequence.slice(0, length),
      quality: String.fromCharCode(...scores),
    };
  });
}

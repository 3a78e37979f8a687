/**
 * Which of the three annotated text formats a file is in. UniProt and EMBL both begin with "ID", and
 * both may hold proteins; only EMBL has spacer lines or "SV" there.
 */
export function dialectOf(head: string): "uniprot" | "embl" | "genbank" | undefined {
  const first = /^(LOCUS\s|ID {3}).*/m.exec(head);
  if (!first) return undefined;
  if (first[1] !== "ID   ") return "genbank";
  const entry = head.slice(first.index).split("\n//", 1)[0];
  if (/\d BP\b|; SV \d/.test(first[0]) || /^(XX|FH)\b/m.test(entry)) return "embl";
  return /\d AA\b/.test(first[0]) ? "uniprot" : undefined;
}

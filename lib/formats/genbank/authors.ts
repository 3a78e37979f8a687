// The AUTHORS text: `A,B., C,D. and E,F.` Old entries have a consortium among the names.

/** Names in other styles are split at commas only. */
export function parseAuthors(text: string): string[] {
  const authors = text ? text.split(", ") : [], last = authors.at(-1) ?? "";
  // The "and" that counts stands beside a person, since a consortium's name may have another.
  const pair = /^(.{1,500}) and (.{1,200},.*)$/s.exec(last) ??
    /^([^,]+,[^ ]*\.) and (.+)$/s.exec(last);
  return pair ? [...authors.slice(0, -1), pair[1], pair[2]] : authors;
}

export function formatAuthors(authors: string[]): string {
  const withAnd = `${authors.slice(0, -1).join(", ")} and ${authors.at(-1)}`;
  const readsBack = authors.length > 1 && parseAuthors(withAnd).at(-1) === authors.at(-1);
  return readsBack ? withAnd : authors.join(", ");
}

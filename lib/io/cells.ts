/** A cell's text, without the white space and the double quotes that spreadsheets put around it. */
export function unquoted(cell: string): string {
  const text = cell.trim();
  const isQuoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
  return isQuoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** The delimiter that a first line such as `sep=;` declares to Excel. */
export function declaredDelimiter(line: string): string | undefined {
  return /^"?sep=(.)"?$/.exec(line)?.[1];
}

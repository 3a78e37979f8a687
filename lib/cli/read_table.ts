// Tables of read counts, for people and for programs.

/** Lines with the first column aligned left and the others right. */
export function alignedLines(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(escaped));
  const widths = cells[0].map((_, i) =>
    cells.reduce((most, row) => Math.max(most, row[i].length), 0)
  );
  return cells.map((row) =>
    row.map((cell, i) => i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))
      .join("  ").trimEnd()
  );
}

export function tabSeparatedLines(rows: string[][]): string[] {
  return rows.map((row) => row.map(escaped).join("\t"));
}

/** A file's name may hold a tab or a line end, which would break its row. */
function escaped(cell: string): string {
  return /\p{Cc}|^"/u.test(cell) ? JSON.stringify(cell) : cell;
}

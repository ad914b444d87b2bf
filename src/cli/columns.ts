// Lays rows of text out as a table.

/** A line for each row, with two spaces between columns. A cell wider than `widest` pushes its own row only. */
export function alignColumns(rows: readonly (readonly string[])[], widest = 40): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach(({ length }, at) => (widths[at] = Math.max(widths[at] ?? 0, length > widest ? 0 : length)));
  }
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at]))
      .join("  ")
      .trimEnd(),
  );
}

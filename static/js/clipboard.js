/** Tab-separated text as a spreadsheet copies it. Empty cells keep their places; one with a line break is in quotes. */
export function parseCells(text) {
  const unquoted = text.replace(/(?<=^|\t|\n)"((?:[^"]|"")*)"(?=\t|\r?\n|$)/g, (_, cell) => cell.replaceAll('""', '"').replace(/\s+/g, " "));
  return unquoted.replace(/(\r\n?|\n)+$/, "").split(/\r\n?|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
}

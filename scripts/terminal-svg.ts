// Draws terminal output as SVG. Each character sits in its cell and the bar is shapes, so no font can bend it.

const [CELL_WIDTH, CELL_HEIGHT, PADDING] = [8.4, 21, 18];
const [BACKGROUND, FOREGROUND] = ["#16181d", "#d7dae0"];
const SHADES: Record<string, number> = { "▒": 0.9, "░": 0.55 };

/** A colour of the terminal's 256, past the first 16. */
function rgb(index: number): string {
  const level = (step: number) => (step === 0 ? 0 : 55 + 40 * step);
  const cube = [36, 6, 1].map((unit) => level(Math.floor((index - 16) / unit) % 6));
  return `rgb(${index >= 232 ? Array(3).fill(8 + 10 * (index - 232)) : cube})`;
}

function drawRow(row: string, y: number): { shapes: string[]; columns: number } {
  const shapes: string[] = [];
  let columns = 0;
  const xOf = (column: number) => (PADDING + column * CELL_WIDTH).toFixed(1);
  for (const piece of row.split("\x1b")) {
    const [code = "", color] = /^\[(?:38;5;(\d+)|39)m/.exec(piece) ?? [];
    const fill = color ? rgb(Number(color)) : FOREGROUND;
    for (const run of piece.slice(code.length).match(/▒+|░+| +|[^▒░ ]+/g) ?? []) {
      const [shade, length] = [SHADES[run.charAt(0)], [...run].length];
      if (shade) {
        const size = `width="${(length * CELL_WIDTH).toFixed(1)}" height="15"`;
        shapes.push(`<rect x="${xOf(columns)}" y="${y - 12}" ${size} fill="${fill}" opacity="${shade}"/>`);
      } else if (run.trim()) {
        const cells = Array.from({ length }, (_, index) => xOf(columns + index)).join(" ");
        const text = run.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
        shapes.push(`<text x="${cells}" y="${y}" fill="${fill}">${text}</text>`);
      }
      columns += length;
    }
  }
  return { shapes, columns };
}

export function terminalSvg(title: string, output: string): string {
  const rows = output.split("\n").map((row, index) => drawRow(row, PADDING + 15 + index * CELL_HEIGHT));
  const width = Math.ceil(2 * PADDING + Math.max(...rows.map(({ columns }) => columns)) * CELL_WIDTH);
  const height = 2 * PADDING + rows.length * CELL_HEIGHT;
  const font = 'font-family="ui-monospace,Menlo,Consolas,DejaVu Sans Mono,monospace" font-size="14"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${font}>`,
    `<title>${title}</title><rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>`,
    ...rows.map(({ shapes }) => shapes.join("")),
    "</svg>\n",
  ].join("\n");
}

export interface Look {
  color: boolean;
  ascii: boolean;
}

/** A piece of a line, with its colour in the terminal's 256. */
export interface Span {
  text: string;
  color?: number;
}

export const COLORS = { calm: 71, warning: 178, danger: 203, muted: 244, free: 240 } as const;
/** By slot. Hues that stay apart with the common colour blindnesses, on dark and light. */
const SLOT_COLORS = [246, 33, 208, 37, 170, 142, 99];

/** `topics` has a glyph for each slot. */
const UNICODE = { separator: "│", free: "░", topics: "▒█▚▓▄▀▌" };
const ASCII = { separator: "|", free: ".", topics: ":#=*+@o" };

export function lookFrom(env: NodeJS.ProcessEnv, ascii = false): Look {
  return { color: !env.NO_COLOR && env.TERM !== "dumb", ascii: ascii || Boolean(env.HANDOVER_ASCII) };
}

export function separator({ ascii }: Look): Span {
  return { text: ` ${(ascii ? ASCII : UNICODE).separator} `, color: COLORS.muted };
}

/** Cells of the bar for a topic's slot, or for free space. Without colour, each slot has a glyph of its own. */
export function cells(look: Look, slot: number | "free", amount: number): Span {
  const glyphs = look.ascii ? ASCII : UNICODE;
  if (slot === "free") return { text: glyphs.free.repeat(amount), color: COLORS.free };
  const glyph = glyphs.topics[look.color && !look.ascii ? 0 : slot] ?? glyphs.topics.charAt(0);
  return { text: glyph.repeat(amount), color: SLOT_COLORS[slot] };
}

/** What stands for a slot in the legend. */
export function swatch(look: Look, slot: number | "free"): Span {
  const cell = cells(look, slot, 1);
  return look.color && !look.ascii ? { ...cell, text: "●" } : cell;
}

/** The client reads the line from a pipe, so there is no terminal for a colour library to detect. */
export function paint(spans: readonly Span[], look: Look): string {
  return spans
    .map(({ text, color }) => (look.color && color && text ? `\x1b[38;5;${color}m${text}\x1b[39m` : text))
    .join("");
}

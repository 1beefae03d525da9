import { fold, present, printable } from "#core/text/text.ts";
import { formatTokens } from "#core/text/units.ts";
import { apportion, type Topic } from "../topics/topic.ts";
import type { Payload } from "./payload.ts";
import { COLORS, cells, type Look, paint, type Span, separator, swatch } from "./theme.ts";

export interface Screen extends Look {
  columns: number;
  widthOf(text: string): number;
  /** Asked only when a hint is due. */
  hasFresh?(): boolean | undefined;
}

export const BAR_CELLS = 20;
const WARNING_FROM = 60;
const DANGER_FROM = 80;
const LIMIT_FROM = 90;
/** Points of the percentage that the hint comes before a compaction, at the least. */
const NOTICE = 5;

/** The richest form of the line that fits. The legend gives way first, from its oldest topic. */
export function renderLine(payload: Payload, topics: readonly Topic[], screen: Screen): string {
  const { percentage, tokens, limit, compactsAt = 100 } = payload;
  const used = Math.max(0, percentage ?? 0);
  const isFull = used >= Math.min(DANGER_FROM, compactsAt - NOTICE);
  const color = isFull ? COLORS.danger : used >= WARNING_FROM ? COLORS.warning : COLORS.calm;
  const isLimited = limit !== undefined && limit.percentage >= LIMIT_FROM;

  const model = [{ text: plain(payload.model, screen) || "Claude" }, separator(screen)];
  // Tokens without a percentage: the window is not known, and so neither is what is free.
  const alone = percentage === undefined && tokens ? formatTokens(tokens) : undefined;
  const usage = [
    percentage === undefined
      ? { text: alone ? `${alone} used` : "no usage yet", color: COLORS.muted }
      : { text: `${used.toFixed(1)}% used`, color },
  ];
  const size = tokens && !alone ? [{ text: ` (${formatTokens(tokens)})` }] : [];
  const bare = [{ text: percentage === undefined ? (alone ?? "-") : `${Math.round(used)}%`, color }];
  const bar = (length: number) => (alone ? [] : [{ text: " " }, ...barOf(topics, used, length, screen, color)]);
  const fullBar = bar(BAR_CELLS);
  const warning = isLimited
    ? [separator(screen), { text: `${limit.label} ${Math.floor(limit.percentage)}%`, color: COLORS.danger }]
    : [];
  // Near a usage limit there is no going on, so it is the plain handover.
  const command = isFull && !isLimited && screen.hasFresh?.() ? "/fresh" : "/handover";
  const hint = isFull || isLimited ? [separator(screen), { text: command, color: COLORS.danger }] : [];

  const named = topics.map(({ name, slot }) => legendEntry(plain(name, screen) || "?", slot, screen));
  const free = named.length > 0 && !alone && used < 97.5 && [...named, legendEntry("free", "free", screen)];
  const legends = present(free, ...named.map((_, dropped) => named.slice(dropped)), []);
  const forms = [
    ...legends.map((legend) => [model, usage, size, fullBar, ...legend, warning, hint]),
    [usage, size, fullBar, warning, hint],
    [usage, size, bar(BAR_CELLS / 2), warning, hint],
    [usage, size, warning, hint],
    [bare, warning, hint],
    [bare, warning],
    [bare, hint],
    [bare],
  ];

  const textOf = (form: Span[][]) => paint(form.flat(), { ...screen, color: false });
  const fitting = forms.find((form) => screen.widthOf(textOf(form)) <= screen.columns);
  return paint(fitting?.flat() ?? bare.map((span) => ({ ...span, text: span.text.slice(0, screen.columns) })), screen);
}

/** Until there are topics, the used part has the colour of the percentage. */
export function barOf(
  topics: readonly Topic[],
  percentage: number,
  length: number,
  look: Look,
  color?: number,
): Span[] {
  const filled = Math.min(length, Math.max(percentage > 0 ? 1 : 0, Math.round((percentage / 100) * length)));
  const shares = apportion(topics, filled);
  const used =
    topics.length > 0
      ? topics.map(({ slot }, index) => cells(look, slot, shares[index] ?? 0))
      : [{ ...cells(look, 0, filled), color }];
  return [...used, cells(look, "free", length - filled)];
}

function legendEntry(name: string, slot: number | "free", look: Look): Span[] {
  return [{ text: " " }, swatch(look, slot), { text: ` ${name}` }];
}

function plain(text: string, { ascii }: Look): string {
  const safe = fold(printable(text));
  return ascii
    ? safe
        .normalize("NFKD")
        .replace(/[\u0300-\u036f]/g, "")
        .replace(/[^ -~]+/g, "?")
    : safe;
}

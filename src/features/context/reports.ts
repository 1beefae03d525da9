import { table } from "#core/text/table.ts";
import { count, lines, present } from "#core/text/text.ts";
import { ago, formatTokens, MINUTE } from "#core/text/units.ts";
import type { Breakdown } from "./breakdown.ts";
import type { DaemonStatus } from "./daemon/control.ts";
import { barOf } from "./line/render.ts";
import { cells, type Look, paint } from "./line/theme.ts";

const WIDTH = 60;
const ROW_WIDTH = 24;

/** Holds colour codes of its own; the table makes all other text safe to print. */
export function renderBreakdown({ session, tokens, topics, largestResults, naming }: Breakdown, look: Look): string {
  const title = table([[`Session ${session.slice(0, 8)}`]]);
  if (tokens === 0) return `${title} has no usage record since it began or was last compacted.`;
  const largest = Math.max(...topics.map((topic) => topic.tokens));
  const labels = table(
    topics.map((topic) => [topic.name, formatTokens(topic.tokens), `${Math.round((100 * topic.tokens) / tokens)}%`]),
    [1, 2],
  ).split("\n");
  const rows = topics.map(
    ({ slot, tokens: size }, index) =>
      `${labels[index]}  ${paint([cells(look, slot, Math.ceil((size / largest) * ROW_WIDTH))], look)}`,
  );
  const results = largestResults
    .slice(0, 8)
    .map(({ characters, tool, target }) => [formatTokens(characters), tool, target]);
  const cost =
    naming.calls > 0 ? `${count(naming.calls, "model call")}, $${naming.costUsd.toFixed(4)}` : "local, no model calls";
  return present(
    lines(`${title}: ${formatTokens(tokens)} tokens in context`, paint(barOf(topics, 100, WIDTH, look), look)),
    lines(...rows),
    results.length > 0 && lines("Largest tool results, in characters", table(results, [0])),
    lines(`Naming: ${cost}.`, naming.refusal && table([[`No call is made, because ${naming.refusal}.`]])),
  ).join("\n\n");
}

export function renderDaemonStatus({ running, pid, startedAt, backoff }: DaemonStatus): string {
  const wait = Math.ceil(((backoff?.until ?? 0) - Date.now()) / MINUTE);
  return lines(
    running
      ? `The daemon is running as process ${pid}, started ${ago(startedAt)}.`
      : "The daemon is stopped. The statusline starts it when needed.",
    wait > 0 && `Topics have local names for the next ${count(wait, "minute")}: ${backoff?.reason}`,
  );
}

import { count, lines } from "#core/text/text.ts";
import { ago, MINUTE } from "#core/text/units.ts";
import type { DaemonStatus } from "./control.ts";

export function renderDaemonStatus({ running, pid, startedAt, backoff }: DaemonStatus): string {
  const wait = Math.ceil(((backoff?.until ?? 0) - Date.now()) / MINUTE);
  return lines(
    running
      ? `The daemon is running as process ${pid}, started ${ago(startedAt)}.`
      : "The daemon is stopped. The statusline starts it when needed.",
    wait > 0 && `Topics have local names for the next ${count(wait, "minute")}: ${backoff?.reason}`,
  );
}

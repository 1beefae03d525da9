import { describeEnding } from "#core/digest/ending.ts";
import type { SessionInfo } from "#core/session/list.ts";
import { table } from "#core/text/table.ts";
import { lines, present, shorten } from "#core/text/text.ts";
import { ago, formatBytes } from "#core/text/units.ts";

export function renderSessions(
  sessions: readonly SessionInfo[],
  next: (id: string, handedOver: boolean) => string,
  suggested = sessions.find(({ current }) => !current),
): string {
  if (sessions.length === 0) return "This project has no sessions yet.";
  const rows = sessions.map((session) => [
    session.id.slice(0, 8),
    ago(session.endedAt),
    shorten(session.branch ?? "", 24),
    formatBytes(session.bytes),
    describeState(session),
    shorten(session.title, 60),
  ]);
  return lines(
    table([["SESSION", "ACTIVE", "BRANCH", "SIZE", "STATE", "TITLE"], ...rows], [3]),
    suggested
      ? `Next: ${next(suggested.id.slice(0, 8), suggested.handedOver)}`
      : "There is no other session to take over.",
  );
}

function describeState({ current, live, handedOver, ending, checkpoint, forkedFrom }: SessionInfo): string {
  const state = current ? "this session" : live ? "live" : describeEnding({ kind: ending.kind });
  return present(
    state,
    handedOver && "handed over",
    checkpoint && "checkpoint only",
    forkedFrom && `fork of ${forkedFrom.slice(0, 8)}`,
  ).join(", ");
}

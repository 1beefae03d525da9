import { shortId } from "#core/digest/digest.ts";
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
  const hasOthers = sessions.some(({ agent }) => agent !== "claude");
  const rows = sessions.map((session) => [
    shortId(session.id),
    ...present(hasOthers && session.agent),
    ago(session.endedAt),
    shorten(session.branch ?? "", 24),
    formatBytes(session.bytes),
    describeState(session),
    shorten(session.title, 60),
  ]);
  return lines(
    table(
      [["SESSION", ...present(hasOthers && "AGENT"), "ACTIVE", "BRANCH", "SIZE", "STATE", "TITLE"], ...rows],
      [hasOthers ? 4 : 3],
    ),
    suggested
      ? `Next: ${next(shortId(suggested.id), suggested.handedOver)}`
      : "There is no other session to take over.",
  );
}

function describeState({ agent, current, live, handedOver, ending, checkpoint, forkedFrom }: SessionInfo): string {
  const isOpen = current || live;
  return present(
    isOpen && (current ? "this session" : "live"),
    (!isOpen || (!current && ending.kind === "limit")) && describeEnding({ ...ending, detail: undefined }),
    handedOver && "handed over",
    checkpoint && agent !== "opencode" && "checkpoint only",
    forkedFrom && `fork of ${shortId(forkedFrom)}`,
  ).join(", ");
}

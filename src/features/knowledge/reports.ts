import { shortId } from "#core/digest/digest.ts";
import { describeEntry, NOT_THE_USERS } from "#core/document/describe.ts";
import type { LedgerEvent } from "#core/ledger/event.ts";
import { table } from "#core/text/table.ts";
import { count, lines, oneLine, present } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import type { Drift } from "./check.ts";
import type { Hit } from "./recall.ts";
import type { Verdict } from "./verify-ledger.ts";
import type { Provenance } from "./why.ts";

export function renderDrift(problems: readonly Drift[]): string {
  if (problems.length === 0) return "The document agrees with the project.";
  return lines(
    table(problems.map(({ kind, id = "", text }) => [kind, id, text])),
    `${count(problems.length, "problem")}. Next: /handover has the agent bring the document up to date.`,
  );
}

export function renderHits(hits: readonly Hit[], query: string): string {
  if (hits.length === 0) return "Nothing was found. Next: try fewer words, or other ones.";
  const label = ({ id, kind, date, origin }: Hit) =>
    `[${id}] ${present(kind, origin && NOT_THE_USERS, date).join(", ")}:`;
  const isWhole = hits[0]?.id === query.trim();
  return lines(
    ...hits.map((hit) => `${label(hit)}${isWhole ? "\n" : " "}${hit.text}`),
    !isWhole && "Next: recall an id for all of it.",
  );
}

export function renderProvenance({ path, exists, changes, entries }: Provenance): string {
  const rows = changes.map(({ session, at, model = "", asked = "" }) => [
    shortId(session),
    ago(at),
    model,
    oneLine(asked, 100),
  ]);
  return lines(
    !exists && `There is no ${path} now.`,
    rows.length > 0
      ? table([["SESSION", "CHANGED", "MODEL", "THE USER ASKED"], ...rows])
      : `No session on this machine changed ${path} with an edit tool.`,
    entries.length > 0 && "Entries that cite it:",
    ...entries.map((entry) => `- [${entry.id}] ${entry.stale ? "(stale) " : ""}${oneLine(describeEntry(entry), 300)}`),
    changes[0]
      ? `Next: \`handover digest ${shortId(changes[0].session)}\` shows the latest session.`
      : "Next: `git log` has its commits.",
  );
}

export function renderEvents(events: readonly LedgerEvent[]): string {
  if (events.length === 0) return "The ledger is empty. It starts with the first session or handover here.";
  const rows = events.map(({ seq, at, type, id, number, session, text, reason, by }) => [
    String(seq),
    at.slice(0, 16).replace("T", " "),
    type,
    String(id ?? number ?? shortId(session ?? "")),
    present(by && `${by}:`, oneLine(text, 80), reason && `(${oneLine(reason, 80)})`).join(" "),
  ]);
  return lines(
    table([["EVENT", "UTC", "TYPE", "ID", "WHAT"], ...rows], [0]),
    "Next: `handover log verify` checks the chain.",
  );
}

export function renderVerdict({ events, hash, repaired, fault }: Verdict): string {
  return lines(
    repaired && "A write that was cut short has been repaired.",
    fault
      ? `Event ${fault.seq} was ${fault.kind}. The chain holds before it.`
      : `The chain holds: ${count(events, "event")}, ending in ${hash}.`,
  );
}

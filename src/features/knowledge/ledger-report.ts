import { shortId } from "#core/digest/digest.ts";
import type { LedgerEvent } from "#core/ledger/event.ts";
import { table } from "#core/text/table.ts";
import { count, lines, oneLine, present } from "#core/text/text.ts";
import type { Verdict } from "./verify-ledger.ts";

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

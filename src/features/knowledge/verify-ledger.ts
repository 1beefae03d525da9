import { isIntact, LEDGER_VERSION, type Link, readEvent, START } from "#core/ledger/event.ts";
import type { Ledger } from "#core/ledger/ledger.ts";
import { refuseNewer } from "#core/platform/errors.ts";

export interface Verdict {
  ok: boolean;
  /** How many events hold, from the first on. */
  events: number;
  /** The hash of the last of them. Noted elsewhere, it pins all that came before. */
  hash: string;
  repaired: boolean;
  fault?: { seq: number; kind: "changed" | "removed" | "reordered" };
}

export async function verify(ledger: Ledger): Promise<Verdict> {
  const repaired = ledger.isTorn;
  if (repaired) await ledger.append([]);
  const head = ledger.head; // Read first, so that a writer can only put the file ahead of it.
  let last: Link = START;
  let fault: Verdict["fault"];

  await ledger.eachLine((line) => {
    const event = readEvent(line);
    if (fault) {
      if (fault.kind === "removed" && event?.seq === fault.seq) fault.kind = "reordered";
      return;
    }
    const seq = last.seq + 1;
    if (!event || !isIntact(line)) fault = { seq, kind: "changed" };
    else if (event.seq !== seq) fault = { seq, kind: event.seq > seq ? "removed" : "reordered" };
    // Whoever changed the event before also gave it a new hash.
    else if (event.prev !== last.hash) fault = { seq: Math.max(1, last.seq), kind: "changed" };
    else if (seq === head.seq && event.hash !== head.hash) fault = { seq, kind: "changed" };
    else last = event;
    if (!fault) refuseNewer(ledger.path, event?.version, LEDGER_VERSION);
  });

  if (last.seq < head.seq) fault ??= { seq: last.seq + 1, kind: "removed" };
  return { ok: !fault, events: last.seq, hash: last.hash, repaired, fault };
}

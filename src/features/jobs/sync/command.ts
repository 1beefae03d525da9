import { answer, caller, type JsonOption } from "#core/entries/terminal.ts";
import { count, lines, listSome, present } from "#core/text/text.ts";
import { describeSharedClaim } from "#core/work/job.ts";
import { type Synced, syncBoard } from "./sync.ts";

export async function printSync(options: JsonOption): Promise<void> {
  const synced = await syncBoard(await caller());
  answer(options, synced, () => renderSynced(synced));
}

export function renderSynced({ remote, received, sent, sentClaims, merged, renamed, lost, problems }: Synced): string {
  const jobs = (ids: readonly string[]) => `${count(new Set(ids).size, "job")} (${listSome([...new Set(ids)], 8)})`;
  return lines(
    received.length > 0 && `Received ${jobs(received)}.`,
    merged.length > 0 && `Merged the changes of both sides in ${jobs(merged)}.`,
    ...renamed.map(({ from, to }) => `${remote} has another job ${from}, so yours is now ${to}.`),
    ...lost.map((claim) => `Job ${claim.id} is no longer yours: it was claimed by ${describeSharedClaim(claim)}.`),
    (sent.length > 0 || sentClaims) &&
      `Sent ${present(sent.length > 0 && jobs(sent), sentClaims && "this clone's claims").join(" and ")}.`,
    ...problems.map((problem) => `Not sent: ${problem}`),
    `The board is in step with ${remote}.`,
  );
}

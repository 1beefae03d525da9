import type { WorkState } from "#core/document/view.ts";
import { describeState } from "#core/document/work-state.ts";
import { ledgerOf } from "#core/ledger/history.ts";
import type { Caller } from "#core/project/caller.ts";
import { redactAll } from "#core/text/redact.ts";
import { lines } from "#core/text/text.ts";

/** Not by `record`, which only logs a failure: if the archive can't be written, the state must stay where it is. */
export async function archive({ project, session }: Caller, state: WorkState, summary?: string): Promise<void> {
  await ledgerOf(project).append(
    redactAll([
      { type: "done", session, text: lines(state.goal, summary, ...describeState({ ...state, goal: undefined })) },
    ]),
  );
}

import type { Measured } from "../document/merge-state.ts";
import type { SuppressionNews } from "../document/merge-suppressed.ts";
import type { DocumentView } from "../document/view.ts";
import type { GitStatus } from "../git/status.ts";
import { gitStatusOf, isRepository, pathsOf } from "../git/status.ts";
import { orLog } from "../platform/log.ts";
import { loadSettings } from "../platform/settings.ts";
import type { Digest } from "../transcript/digest.ts";
import type { FailingCommand } from "../transcript/failures.ts";
import type { Caller } from "./caller.ts";
import { digestOwnSession, ownTranscript } from "./digest.ts";
import { readDocument } from "./document-file.ts";
import { checkedView } from "./knowledge/staleness.ts";
import { filesOf, measure } from "./measure.ts";
import { notYetNamed } from "./named-once.ts";
import { readReviews } from "./review/store.ts";
import { selectWork } from "./select-work.ts";
import { trySuppressionNews } from "./suppressions/news.ts";

export interface Facts {
  view?: DocumentView;
  status?: GitStatus;
  digest?: Digest;
  measured: Measured;
  /** Changed in this session, whether committed since or not. */
  sessionFiles: string[];
  /** Untracked files that the commit will leave out, unless the change includes them. */
  bystanders: string[];
  suppressions?: SuppressionNews;
  /** Commands that have failed three times running. */
  stuck: FailingCommand[];
  /** Proposals that a reviewer turned down. */
  rejected: string[];
}

/** All that an agent needs to know before it writes a change. */
export async function gatherFacts(caller: Caller): Promise<Facts> {
  const { project, session } = caller;
  const document = readDocument(project);
  const [status, digest] = await Promise.all([gitStatusOf(project), digestOwnSession(caller)]);
  const patches = project.git ? undefined : ownTranscript(caller);
  const { suppressions } = await trySuppressionNews(project, { document, session, digest, patches });
  const bystanders = await orLog("choosing the work", async () =>
    status && isRepository(project)
      ? notYetNamed(project, (await selectWork(project, status, loadSettings(project).settings)).bystanders)
      : [],
  );
  return {
    bystanders: pathsOf(bystanders ?? []),
    suppressions,
    rejected: readReviews(project).rejected ?? [],
    stuck: digest?.stuck ?? [],
    view: document && (await checkedView(project, document)),
    status,
    digest,
    measured: measure(project, { status, session, digest, document }),
    sessionFiles: digest ? filesOf(project, digest) : [],
  };
}

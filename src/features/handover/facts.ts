import type { Digest } from "#core/digest/digest.ts";
import { withCloneKnowledge } from "#core/document/clone-knowledge.ts";
import { newDocument } from "#core/document/edit.ts";
import { readDocument } from "#core/document/file.ts";
import type { Measured } from "#core/document/merge-state.ts";
import type { SuppressionNews } from "#core/document/merge-suppressed.ts";
import type { DocumentView } from "#core/document/view.ts";
import { type Contributors, gather } from "#core/entries/contributor.ts";
import { type GitStatus, gitStatusOf, isRepository, pathsOf } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { loadSettings } from "#core/project/settings.ts";
import { ownDigest, ownTranscript } from "#core/session/read.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { describeWork, othersThan } from "#core/work/report.ts";
import { workFor } from "#core/work/saving.ts";
import { surveyWork } from "#core/work/survey.ts";
import { isOthersTo } from "#core/work/work.ts";
import { notYetNamed } from "./commit/named-once.ts";
import { selectWork } from "./commit/select-work.ts";
import { measure } from "./measure.ts";
import { showing, standingOf } from "./standing.ts";

export interface Facts {
  /** With the state of the work that a save would go to. */
  view?: DocumentView;
  otherWork: string[];
  status?: GitStatus;
  digest?: Digest;
  measured: Measured;
  /** Changed in this session, whether committed since or not. */
  sessionFiles: string[];
  /** Untracked files that the commit will leave out, unless the change includes them. */
  bystanders: string[];
  suppressions?: SuppressionNews;
  /** Proposals that a reviewer turned down. */
  rejected: string[];
}

/** All that an agent needs to know before it writes a change. */
export async function gatherFacts(caller: Caller, contributors: Contributors): Promise<Facts> {
  const { project, session } = caller;
  const { settings } = loadSettings(project);
  const original = readDocument(project);
  const [status, digest, survey] = await Promise.all([
    gitStatusOf(project),
    ownDigest(caller),
    surveyWork(caller, original),
  ]);
  const work = workFor(caller, survey, digest, original);
  const { document, brought } = withCloneKnowledge(project, original ?? (work.saved && newDocument()));
  const patches = project.git ? undefined : ownTranscript(caller)?.path;
  const scope = { document, session, digest, patches, isOthers: isOthersTo(work, survey.works.open) };
  const { suppressions, rejected = [] } = await gather(
    contributors.map((each) => each.toSave?.(project, scope, settings)),
  );
  const bystanders = await orLog("choosing the work", async () =>
    status && isRepository(project)
      ? notYetNamed(project, (await selectWork(project, status, settings)).bystanders)
      : [],
  );
  return {
    bystanders: pathsOf(bystanders ?? []),
    suppressions,
    rejected,
    view: document && showing((await standingOf(project, document, contributors, { brought })).view, work, survey),
    otherWork: othersThan(survey, work).map((other) => `${other.id}: ${describeWork(other, survey.here)}`),
    status,
    digest,
    measured: measure(project, { status, session, digest, failing: work.state.failingTests }),
    sessionFiles: digest ? filesOf(project, digest) : [],
  };
}

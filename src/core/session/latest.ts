import { latestChanges, uncommittedFiles } from "#core/digest/changed-files.ts";
import { Collector } from "#core/digest/collector.ts";
import { type Digest, isRewoundAt } from "#core/digest/digest.ts";
import { isRerunBy } from "#core/digest/failures.ts";
import { KB, MB } from "#core/text/units.ts";
import { formatOf } from "#core/transcript/dialects/format.ts";
import type { TranscriptFile } from "#core/transcript/locate.ts";
import { TranscriptReader } from "#core/transcript/reader.ts";
import { readTaskFiles } from "#core/transcript/task-list.ts";

const HEAD_BYTES = 64 * KB;

const GLANCE_BYTES = 4 * MB;

/** A call may have been in flight when the earlier digest was made. */
const OVERLAP = 24 * KB;

export interface Reading {
  /** How much of the transcript's end to read at most. */
  bytes: number;
  /** A digest of the transcript's first `bytes`, which stands in for them. Without one, its start is read too. */
  earlier?: { digest: Digest; bytes: number };
  taskList?: string;
}

/** A digest for someone who cannot wait for all of a long transcript to be read. */
export async function digestLatest(
  file: Omit<TranscriptFile, "modified">,
  { bytes, earlier, taskList }: Reading,
): Promise<Digest> {
  const collector = new Collector(earlier?.digest.cwd);
  const isOther = formatOf(file.path).agent !== "claude";
  const known = earlier ? Math.min(earlier.bytes, file.bytes) : HEAD_BYTES;
  const partial = file.bytes - bytes > known || undefined;
  const from = partial ? file.bytes - bytes : earlier ? Math.max(0, known - OVERLAP) : 0;
  let reader = new TranscriptReader(file.path, collector, earlier ? Math.max(0, known - OVERLAP) : 0);
  if (partial && !earlier) await reader.read({ until: HEAD_BYTES });
  if (partial && isOther) {
    // Such a session seldom has a checkpoint, and most of its bytes are passed over at a glance.
    reader.offset = Math.max(reader.offset, from - GLANCE_BYTES);
    await reader.read({ until: from, onlyKeyLines: true });
  } else if (partial) reader = new TranscriptReader(file.path, collector, from);
  await reader.read({ until: file.bytes });
  collector.tasks.absorb(readTaskFiles(taskList ?? file.id));
  const latest = collector.digest(file.id, 0);
  return {
    ...(earlier ? continued(earlier.digest, latest, from === 0) : latest),
    partial: partial ?? earlier?.digest.partial,
  };
}

export function continued(earlier: Digest, latest: Digest, isWhole: boolean): Digest {
  // The subagents' changes are only in the earlier one.
  const byFile = latestChanges([...earlier.changes.filter(({ at }) => !isRewoundAt(latest, at)), ...latest.changes]);
  const changes = [...byFile.values()].flat();
  if (isWhole) return { ...latest, files: [...byFile.keys()], changes };

  const join = <T extends { at?: string }>(old: readonly T[], fresh: readonly T[]) => [
    ...old.filter(({ at = "" }) => at < (latest.startedAt ?? "~")),
    ...fresh,
  ];
  const actions = join(earlier.git.actions, latest.git.actions);
  const rerun = [...latest.passing, ...latest.failing.map(({ command }) => command)];
  const { openTasks, finishedTasks } = latest.openTasks.length + latest.finishedTasks.length > 0 ? latest : earlier;
  return {
    ...latest,
    continues: earlier.continues,
    isScript: earlier.isScript,
    title: earlier.title,
    startedAt: earlier.startedAt,
    firstRecord: earlier.firstRecord,
    userWords: join(earlier.userWords, latest.userWords),
    story: join(earlier.story, latest.story),
    ending: latest.ending.kind === "empty" ? earlier.ending : latest.ending,
    workedAt: latest.workedAt ?? earlier.workedAt,
    branch: latest.branch ?? earlier.branch,
    endedAt: latest.endedAt ?? earlier.endedAt,
    steps: {
      ...(latest.userWords.length + latest.story.length > 0 ? latest : earlier).steps,
      last: join(earlier.steps.last, latest.steps.last).slice(
        -Math.max(earlier.steps.last.length, latest.steps.last.length),
      ),
      checks: join(
        earlier.steps.checks.filter(({ action }) => !rerun.includes(action)),
        latest.steps.checks,
      ),
    },
    responses: join(earlier.responses, latest.responses),
    shellTimes: [...earlier.shellTimes, ...latest.shellTimes],
    git: { actions, uncommitted: uncommittedFiles(changes, actions, latest.cwd) },
    openTasks,
    finishedTasks,
    files: [...byFile.keys()],
    changes,
    failing: join(
      earlier.failing.filter(({ command }) => !isRerunBy(command, rerun)),
      latest.failing,
    ),
    calls: Math.max(earlier.calls, latest.calls),
    plan: latest.plan ?? earlier.plan,
    planFile: latest.planFile ?? earlier.planFile,
    compactions: Math.max(earlier.compactions, latest.compactions),
  };
}

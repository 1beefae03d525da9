import { KB } from "../platform/units.ts";
import { latestChanges, uncommittedFiles } from "./changed-files.ts";
import { Collector } from "./collector.ts";
import { type Digest, isRewoundAt } from "./digest.ts";
import { isRerunBy } from "./failures.ts";
import type { TranscriptFile } from "./locate.ts";
import { TranscriptReader } from "./reader.ts";
import { readTaskFiles } from "./task-list.ts";

const HEAD_BYTES = 192 * KB;

export interface Reading {
  /** How much of the transcript's end to read. */
  bytes: number;
  /** A digest from an earlier moment, which stands in for the rest. Without one, the transcript's start does. */
  earlier?: Digest;
  taskList?: string;
}

/** A digest for someone who cannot wait for all of a long transcript to be read. */
export async function digestLatest(
  file: Omit<TranscriptFile, "modified">,
  { bytes, earlier, taskList }: Reading,
): Promise<Digest> {
  const collector = new Collector(earlier?.cwd);
  const from = Math.max(0, file.bytes - bytes);
  const isJoined = earlier ? from === 0 : from <= HEAD_BYTES;
  if (!earlier && !isJoined) await new TranscriptReader(file.path, collector).read({ until: HEAD_BYTES });
  await new TranscriptReader(file.path, collector, isJoined ? 0 : from).read({ until: file.bytes });
  collector.tasks.absorb(readTaskFiles(taskList ?? file.id));
  const latest = collector.digest(file.id, 0);
  const hasGap = !isJoined && (earlier?.endedAt ?? "") < (latest.startedAt ?? "");
  return { ...(earlier ? continued(earlier, latest, isJoined) : latest), partial: hasGap || undefined };
}

function continued(earlier: Digest, latest: Digest, isWhole: boolean): Digest {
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
    title: earlier.title,
    startedAt: earlier.startedAt,
    firstRecord: earlier.firstRecord,
    userWords: join(earlier.userWords, latest.userWords),
    story: join(earlier.story, latest.story),
    steps: { ...latest.steps, checks: latest.steps.checks.length > 0 ? latest.steps.checks : earlier.steps.checks },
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

import { type Check, type Hooks, OWN_TOOL_PREFIX } from "#core/entries/hook.ts";
import { filesToWrite } from "#core/entries/programs.ts";
import { usersOwn } from "#core/entries/users-own.ts";
import { isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { projectPath } from "#core/project/project.ts";
import { clientOf, describeClient } from "#core/session/clients.ts";
import { changedByNeighbours } from "#core/session/neighbours.ts";
import { untold } from "#core/session/records.ts";
import { lines } from "#core/text/text.ts";
import { Board } from "#core/work/board.ts";
import { label } from "#core/work/job.ts";
import { coversPath } from "./paths.ts";

/** It only tells, and only once for each file: the agent may have good reason. */
const warnOfOthersFiles: Check = async (input) => {
  const { caller } = input;
  const paths = filesToWrite(input).flatMap((file) => projectPath(caller.project, file) || []);
  if (paths.length === 0) return undefined;
  const changed = (await changedByNeighbours(caller, paths)).map(({ path, by }) => ({
    key: `${by} changed ${path}`,
    text: `${path} has uncommitted changes by ${by}, which is still running in this checkout.`,
  }));
  const news = untold(caller, [...changed, ...claimedByOthers(caller, paths)], ({ key }) => key).map(
    ({ text }) => text,
  );
  return news.length > 0
    ? { context: lines(...news, "Keep that work intact, and tell the user if the two clash.") }
    : undefined;
};

function claimedByOthers(caller: Caller, paths: readonly string[]): { key: string; text: string }[] {
  const claimed = new Board(caller.project).claimed().filter(({ job }) => job.paths.length > 0);
  const client = claimed.length > 0 ? clientOf(caller) : undefined;
  return claimed.flatMap(({ job, claim }) => {
    if (isSameProcess(claim.owner, client)) return [];
    const covers = (path: string) => job.paths.some((jobPath) => coversPath(jobPath, path));
    return paths.filter(covers).map((path) => ({
      key: `${job.id} claims ${path}`,
      text: `${path} is among the paths of job ${label(job)}, which ${describeClient(claim.owner.pid)} has claimed.`,
    }));
  });
}

const askBeforePush = usersOwn(
  {
    sync: "push the board of jobs to the remote",
    "job claim --sync": "push the board of jobs to the remote, with a claim",
    "job claim --take": "take a job from another clone, and push that",
  },
  ({ toolName, toolInput: { action, sync } }) =>
    toolName === `${OWN_TOOL_PREFIX}job`
      ? action === "sync"
        ? "sync"
        : `job ${action}${sync ? " --sync" : ""}`
      : undefined,
);

export const JOB_HOOKS: Hooks = { PreToolUse: [warnOfOthersFiles, askBeforePush] };

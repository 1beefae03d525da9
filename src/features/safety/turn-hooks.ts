import { dirname } from "node:path";
import type { Check, HookAnswer, HookInput } from "#core/entries/hook.ts";
import { programsOf } from "#core/entries/programs.ts";
import { readRange, statIfExists } from "#core/files/read.ts";
import { pathsOf } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import { untold } from "#core/session/records.ts";
import { gitCall } from "#core/shell/hazards.ts";
import { resolvePath } from "#core/shell/paths.ts";
import { filesWrittenBy } from "#core/shell/writes.ts";
import { lines, oneLine } from "#core/text/text.ts";
import { KB, MB, SECOND } from "#core/text/units.ts";
import { editTarget } from "#core/transcript/tools.ts";
import { captureSoon } from "./capture.ts";
import { isUnreadable } from "./git/snapshot-selection.ts";
import { describeLeftOut } from "./snapshots-report.ts";
import { beforeWriting, beginTurn, type Gap, takeGaps, wantsSnapshots } from "./turn.ts";

/** Answers at once: the snapshot is taken while the model thinks. */
export const snapshotAtPrompt: Check = ({ caller, settings }) => {
  stopWatching();
  if (wantsSnapshots(settings)) beginTurn(caller.project);
  return tellOfGaps();
};

/** For a process that ends with this event. No later call can wait for the snapshots, or tell of their gaps. */
export const snapshotBeforeTurn: Check = async ({ caller, settings }) => {
  if (!wantsSnapshots(settings)) return undefined;
  await beforeWriting(caller.project, [], true);
  const keyOf = (gap: Gap) => `gap ${gap.root} ${"failure" in gap || pathsOf(gap.leftOut.filter(isUnreadable))}`;
  return tellOfGaps(untold(caller, takeGaps(), keyOf));
};

export const endTurn: Check = () => {
  stopWatching();
  return tellOfGaps();
};

/** Holds a call back until what it could change is in a snapshot. */
export async function awaitSnapshots(input: HookInput): Promise<HookAnswer | undefined> {
  const { caller, cwd, settings, toolName, toolInput } = input;
  if (!wantsSnapshots(settings)) return undefined;
  watchForInterrupt(input);
  const edited = editTarget(toolName, toolInput);
  const places = edited ? [dirname(resolvePath(cwd, edited))] : await orLog("reading a call", () => placesOf(input));
  await beforeWriting(caller.project, places ?? [], !edited);
  return tellOfGaps();
}

/** Where a call shows that it works: by its programs, or for any other tool by the arguments that are named like paths. */
function placesOf(input: HookInput): string[] {
  const named = Object.entries(input.toolInput).flatMap(([key, value]) =>
    typeof value === "string" && value.length < KB && /path|file|dir|cwd|source|destination/i.test(key)
      ? resolvePath(input.cwd, value)
      : [],
  );
  const worked = programsOf(input).flatMap((program) => [
    gitCall(program)?.cwd ?? program.cwd,
    ...filesWrittenBy(program).map((file) => dirname(file)),
  ]);
  return [input.cwd, ...named, ...worked];
}

function tellOfGaps(gaps = takeGaps()): HookAnswer {
  const notices = gaps.map((gap) =>
    "failure" in gap
      ? `Handover could not snapshot the uncommitted work in ${gap.root}, so a loss there cannot be undone: ${oneLine(gap.failure, 300)}`
      : `Handover's snapshots of ${gap.root} leave out ${describeLeftOut(gap.leftOut)}.${gap.leftOut.every(isUnreadable) ? "" : " Commit or ignore them, or raise maxFileMegabytes."}`,
  );
  return { notice: lines(...notices) };
}

let watch: NodeJS.Timeout | undefined;

function stopWatching(): void {
  clearInterval(watch);
  watch = undefined;
}

/** No hook fires on Esc. Only the transcript tells of it. */
function watchForInterrupt(input: HookInput): void {
  const { transcript } = input.caller;
  if (watch || !transcript) return;
  const sizeNow = () => statIfExists(transcript)?.size ?? 0;
  let seen = sizeNow();
  const look = (): unknown => {
    const size = sizeNow();
    const from = Math.max(seen, size - MB);
    seen = size;
    const isInterrupted =
      size > from && readRange(transcript, from, size - from).includes("[Request interrupted by user");
    return isInterrupted && captureSoon("interrupted")(input);
  };
  watch = setInterval(() => orLog("watching for an interrupt", look), SECOND).unref();
}

import { dirname } from "node:path";
import type { Check, HookAnswer, HookInput } from "#core/entries/hook.ts";
import { programsOf } from "#core/entries/programs.ts";
import { readRange, statIfExists } from "#core/files/read.ts";
import { orLog } from "#core/platform/log.ts";
import { gitCall } from "#core/shell/hazards.ts";
import { resolvePath } from "#core/shell/paths.ts";
import { filesWrittenBy } from "#core/shell/writes.ts";
import { lines, oneLine } from "#core/text/text.ts";
import { KB, MB, SECOND } from "#core/text/units.ts";
import { editTarget } from "#core/transcript/tools.ts";
import { captureSoon } from "./capture.ts";
import { describeLeftOut } from "./snapshots-report.ts";
import { beforeWriting, beginTurn, takeGaps, wantsSnapshots } from "./turn.ts";

/** Answers at once: the snapshot is taken while the model thinks. */
export const snapshotAtPrompt: Check = ({ caller, settings }) => {
  stopWatching();
  if (wantsSnapshots(settings)) beginTurn(caller.project);
  return tellOfGaps();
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

function tellOfGaps(): HookAnswer {
  const notices = takeGaps().map((gap) =>
    "failure" in gap
      ? `Handover could not snapshot the uncommitted work in ${gap.root}, so a loss there cannot be undone: ${oneLine(gap.failure, 300)}`
      : `Handover's snapshots of ${gap.root} leave out ${describeLeftOut(gap.leftOut)}. Commit or ignore them, or raise maxFileMegabytes.`,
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

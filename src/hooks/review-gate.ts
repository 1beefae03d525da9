import { resolve } from "node:path";
import { planInTheWay } from "../operations/review/gate.ts";
import { oneLine } from "../platform/text.ts";
import { invocations } from "../shell/invocations.ts";
import { filesWrittenBy } from "../shell/writes.ts";
import { editTarget, shellLine } from "../transcript/tools.ts";
import type { HookAnswer, HookInput } from "./protocol.ts";

const MAX_FILES = 20;

export async function denyUnapprovedEdit({
  caller,
  cwd,
  toolName,
  toolInput,
}: HookInput): Promise<HookAnswer | undefined> {
  const [file, line] = [editTarget(toolName, toolInput), shellLine(toolName, toolInput)];
  const files = file ? [resolve(cwd, file)] : invocations(line ?? "", cwd).flatMap(filesWrittenBy);
  for (const path of files.filter((name) => !name.includes("\0")).slice(0, MAX_FILES)) {
    const obstacle = await planInTheWay(caller, path);
    if (!obstacle) continue;
    const reason = `Edits in this working tree wait until the plan for "${oneLine(obstacle.plan.task, 200)}" is approved.\n${obstacle.next}`;
    return { decision: { kind: "deny", reason } };
  }
  return undefined;
}

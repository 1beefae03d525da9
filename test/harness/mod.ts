import { join } from "node:path";
import type { Client } from "./client.ts";
import type { ModelRequest } from "./model.ts";
import type { Sandbox } from "./sandbox.ts";

export const isFork = ({ latest }: ModelRequest): boolean => latest.includes("You have no tools here");

/** The nth fork's change is "part n", with "step n" and "learning n". */
export function answerForks({ model }: Client): void {
  let n = 0;
  model.route(isFork, () => {
    const change = { summary: `part ${++n}`, nextSteps: [`step ${n}`], learnings: [{ text: `learning ${n}` }] };
    return { text: `Here it is:\n\`\`\`json\n${JSON.stringify(change)}\n\`\`\``, tokens: 20_000 };
  });
}

/** Leaves the installed plugin as a client without mods sees it. */
export function removeMod(box: Sandbox): void {
  const path = join(box.home, ".claude/skills/handover/hooks/hooks.json");
  box.write(path, JSON.stringify({ ...JSON.parse(box.read(path)), modules: undefined }));
}

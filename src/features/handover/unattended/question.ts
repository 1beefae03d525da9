import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { changeSchema } from "#core/document/change.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { pluginRoot } from "#core/platform/plugin.ts";
import { isObject } from "#core/text/json.ts";
import { lines, present } from "#core/text/text.ts";
import { parseLenientJson } from "#core/text/validate.ts";
import type { Facts } from "../facts.ts";
import { renderFacts } from "../facts-report.ts";

/** To drop lost entries is the user's to say, and nobody is there to be asked. */
const UNATTENDED = { lostEntries: true } as const;

/** The skill's steps on what to write down. Those before and after them are about its tools. */
function guidance(): string {
  const skill = readFileSync(join(pluginRoot(), "skills/handover/SKILL.md"), "utf8");
  const steps = /^2\. (.*?)\n3\. (.*?)\n4\. /ms.exec(skill.replaceAll("\r", ""));
  if (!steps) throw new HandoverError("The skill /handover lacks its steps. Install Handover again.");
  return lines(steps[1], steps[2]);
}

/** What a fork of the conversation is asked, in place of the skill. */
export function renderQuestion(facts: Facts, focus?: string, exchanges?: string): string {
  const { $schema, ...schema } = z.toJSONSchema(changeSchema.omit(UNATTENDED), { io: "input" });
  return present(
    "Hand this session over to an agent who will know only what you save, and who goes on with the work at once. You have no tools here, so go by this conversation alone: confirm or retire only what it has shown.",
    // The fork has the conversation as it was last sent, without the reply to that and what followed.
    exchanges,
    focus?.trim() && `The user's focus for what comes next: ${focus.trim()}`,
    `Code records the files, tracked tasks, failures and git state in these facts.\n\n${renderFacts(facts, "")}`,
    guidance(),
    `Answer with one JSON object and nothing else. It has a one-line \`summary\`, the \`nextSteps\` from where the work stands right now, and otherwise only what is new. Its schema:\n${JSON.stringify(schema)}`,
  ).join("\n\n");
}

export function readAnswer(answer: string): unknown {
  const change = parseLenientJson(
    answer.slice(Math.max(0, answer.indexOf("{")), answer.lastIndexOf("}") + 1 || undefined),
    "The model's answer",
  );
  return isObject(change) ? { ...change, lostEntries: undefined } : change;
}

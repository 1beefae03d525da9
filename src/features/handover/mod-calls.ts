import { parseChange } from "#core/document/change.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import type { ModCalls } from "#core/entries/mod-call.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { loadSettings } from "#core/project/settings.ts";
import { ownDigest } from "#core/session/read.ts";
import { asString, type JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { present, printable } from "#core/text/text.ts";
import { freshPrompt } from "#core/transcript/briefing.ts";
import { titleOf } from "#core/work/work.ts";
import { noteReplaced } from "./brief/recap.ts";
import { offerToContinue } from "./elsewhere/limit.ts";
import { gatherFacts } from "./facts.ts";
import { save } from "./save.ts";
import { savedInOneLine } from "./save-report.ts";
import { renderExchanges } from "./unattended/exchanges.ts";
import { readAnswer, renderQuestion } from "./unattended/question.ts";
import { renderReplacement } from "./unattended/replacement.ts";

/** In plan mode the user has asked that nothing be changed, and nobody typed this handover. */
async function refuseInPlanMode({ mode }: JsonObject, caller: Caller): Promise<void> {
  const isPlanning = mode ? mode === "plan" : (await ownDigest(caller))?.steps.planning !== undefined;
  if (isPlanning) throw new HandoverError("In plan mode, nothing is saved or committed unless you ask.");
}

export function handoverModCalls(contributors: Contributors): ModCalls {
  async function askForChange({ focus, latest }: JsonObject, caller: Caller): Promise<object> {
    const prompt = renderQuestion(await gatherFacts(caller, contributors), asString(focus), renderExchanges(latest));
    return {
      prompt: printable(redact(prompt)),
      timeoutSeconds: loadSettings(caller.project).settings.handoverTimeoutSeconds,
    };
  }
  return {
    askForChange,
    offerToContinue: () => offerToContinue("claude") ?? null,
    async askAtFullContext(input, caller) {
      if (loadSettings(caller.project).settings.atFullContext !== "handover") return undefined;
      noteReplaced(caller, false);
      await refuseInPlanMode(input, caller);
      return askForChange(input, caller);
    },

    async replaceConversation(input, caller) {
      // The user may have changed the mode while the model wrote.
      await refuseInPlanMode(input, caller);
      const saved = await save(caller, readAnswer(asString(input.answer) ?? ""), contributors, { isTyped: false });
      const text = await renderReplacement(caller, contributors, renderExchanges(input.latest));
      noteReplaced(caller, true);
      return { notice: savedInOneLine(saved), text };
    },

    async saveForFresh(input, caller) {
      const change = parseChange(readAnswer(asString(input.answer) ?? ""));
      const saved = await save(caller, change, contributors);
      // A step that the document holds may be another session's, or have come with the clone.
      const [step] = present(...(change.nextSteps ?? []));
      return { notice: savedInOneLine(saved), text: step && freshPrompt(step, titleOf(saved.merged.work)) };
    },
  };
}

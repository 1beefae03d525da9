import { readNextSteps } from "#core/document/next-steps.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import type { ModCalls } from "#core/entries/mod-call.ts";
import type { Caller } from "#core/project/caller.ts";
import { loadSettings } from "#core/project/settings.ts";
import type { JsonObject } from "#core/text/json.ts";
import { asString } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { printable } from "#core/text/text.ts";
import { noteReplaced } from "./brief/recap.ts";
import { offerToContinue } from "./elsewhere/limit.ts";
import { gatherFacts } from "./facts.ts";
import { save } from "./save.ts";
import { savedInOneLine } from "./save-report.ts";
import { renderExchanges } from "./unattended/exchanges.ts";
import { readAnswer, renderQuestion } from "./unattended/question.ts";
import { renderReplacement } from "./unattended/replacement.ts";

export function handoverModCalls(contributors: Contributors): ModCalls {
  async function askForChange({ focus, latest }: JsonObject, caller: Caller): Promise<object> {
    const prompt = renderQuestion(await gatherFacts(caller, contributors), asString(focus), renderExchanges(latest));
    return {
      prompt: printable(redact(prompt)),
      timeoutSeconds: loadSettings(caller.project).settings.handoverTimeoutSeconds,
    };
  }
  const saveAnswer = ({ answer }: JsonObject, caller: Caller) =>
    save(caller, readAnswer(asString(answer) ?? ""), contributors);

  return {
    askForChange,
    offerToContinue: () => offerToContinue("claude") ?? null,
    askAtFullContext(input, caller) {
      if (loadSettings(caller.project).settings.atFullContext !== "handover") return undefined;
      noteReplaced(caller, false);
      return askForChange(input, caller);
    },

    async replaceConversation(input, caller) {
      const saved = await saveAnswer(input, caller);
      const text = await renderReplacement(caller, contributors, renderExchanges(input.latest));
      noteReplaced(caller, true);
      return { notice: savedInOneLine(saved), text };
    },

    async saveForFresh(input, caller) {
      const saved = await saveAnswer(input, caller);
      const [step] = readNextSteps(saved.merged.document);
      return {
        notice: savedInOneLine(saved),
        text: step && `Continue from the handover. The first next step: ${step}`,
      };
    },
  };
}

import type { Contributors } from "#core/entries/contributor.ts";
import { answer, caller, type JsonOption, print } from "#core/entries/terminal.ts";
import { isOff } from "#core/session/off.ts";
import { renderBrief } from "./brief-report.ts";
import { briefOrDocument } from "./without-state.ts";

export async function printBrief(contributors: Contributors, options: JsonOption = {}): Promise<void> {
  const brief = isOff() ? undefined : await briefOrDocument(await caller(), contributors);
  const text = brief ? renderBrief(brief) : "";
  answer(options, { text }, () => text);
  if (!brief && process.stderr.isTTY)
    print("There is no handover yet, so a new session is told nothing.", process.stderr);
}

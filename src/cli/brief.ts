import { gatherBrief } from "../operations/brief.ts";
import { renderBrief } from "../reports/brief.ts";
import { answer, here, type JsonOption } from "./io.ts";

export async function printBrief(options: JsonOption): Promise<void> {
  const brief = await gatherBrief(here());
  const text = brief ? renderBrief(brief) : "";
  answer(options, { text }, () => text);
}

import { orLog } from "#core/platform/log.ts";
import { widthOf } from "#core/text/width.ts";
import { cachedTopics } from "./cached-topics.ts";
import { readModRecord } from "./files.ts";
import type { Payload } from "./payload.ts";
import { renderLine } from "./render.ts";
import { lookFrom } from "./theme.ts";

/** The line with the daemon's topics, for the command and for the mod. */
export async function drawLine(payload: Payload, columns: number, ascii?: boolean): Promise<string> {
  const topics = (await orLog("reading topics", () => cachedTopics(payload))) ?? [];
  const hasFresh = () => readModRecord().hasFresh;
  return renderLine(payload, topics, { ...lookFrom(process.env, ascii), columns, widthOf, hasFresh });
}

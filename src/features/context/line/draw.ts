import { orLog } from "#core/platform/log.ts";
import { widthOf } from "#core/text/width.ts";
import type { Topic } from "../topics/topic.ts";
import { readModRecord, topicsFile } from "./files.ts";
import type { Payload } from "./payload.ts";
import { renderLine } from "./render.ts";
import { lookFrom } from "./theme.ts";

/** A context this much smaller than the cache says was compacted, and the daemon has yet to see it. */
const SHRUNK = 0.7;

/** The daemon's topics for this session, unless they describe a context that is gone. */
function cachedTopics({ session, tokens }: Payload): Topic[] {
  if (!session || !tokens) return [];
  const topics = topicsFile(session).read()?.topics ?? [];
  const known = topics.reduce((sum, topic) => sum + topic.tokens, 0);
  return tokens < known * SHRUNK ? [] : topics;
}

/** The line with the daemon's topics, for the command and for the mod. */
export async function drawLine(payload: Payload, columns: number, ascii?: boolean): Promise<string> {
  const topics = (await orLog("reading topics", () => cachedTopics(payload))) ?? [];
  const hasFresh = () => readModRecord().hasFresh;
  return renderLine(payload, topics, { ...lookFrom(process.env, ascii), columns, widthOf, hasFresh });
}

import { readState } from "#core/files/store.ts";
import { asNumber, asObjects, asString } from "#core/text/json.ts";
import type { Topic } from "../topics/topic.ts";
import { sessionFile, type TopicCache } from "./files.ts";
import type { Payload } from "./payload.ts";

/** A context this much smaller than the cache says was compacted, and the daemon has yet to see it. */
const SHRUNK = 0.7;

/** The daemon's topics for this session, unless they describe a context that is gone. */
export function cachedTopics({ session, tokens }: Payload): Topic[] {
  if (!session || !tokens) return [];
  const topics = asObjects(readState<TopicCache>(sessionFile("topics", session))?.topics).map(
    ({ name, tokens: size, slot }) => ({
      name: asString(name) ?? "",
      tokens: Math.max(0, asNumber(size) ?? 0),
      slot: asNumber(slot) ?? 0,
    }),
  );
  const known = topics.reduce((sum, topic) => sum + topic.tokens, 0);
  return tokens < known * SHRUNK ? [] : topics;
}

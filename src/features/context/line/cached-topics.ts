import { userState } from "#core/state/store.ts";
import type { Topic } from "../topics/topic.ts";
import type { TopicCache } from "./files.ts";
import type { Payload } from "./payload.ts";

/** A context this much smaller than the cache says was compacted, and the daemon has yet to see it. */
const SHRUNK = 0.7;

/** The daemon's topics for this session, unless they describe a context that is gone. */
export function cachedTopics({ session, tokens }: Payload): Topic[] {
  if (!session || !tokens) return [];
  const topics = userState<TopicCache>("statusline/topics", session).read()?.topics ?? [];
  const known = topics.reduce((sum, topic) => sum + topic.tokens, 0);
  return tokens < known * SHRUNK ? [] : topics;
}

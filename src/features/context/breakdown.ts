import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { resolveSession } from "#core/session/resolve.ts";
import type { Context } from "./topics/segments.ts";
import type { Topic } from "./topics/topic.ts";
import { progressFile, TopicTracker } from "./topics/tracker.ts";

export interface Breakdown {
  session: string;
  tokens: number;
  topics: Topic[];
  largestResults: Context["largestResults"];
  naming: { calls: number; costUsd: number; refusal?: string };
}

/** What fills a session's context, with the model's names where the daemon has them. It calls no model. */
export async function breakDown(caller: Caller, name: string | undefined): Promise<Breakdown> {
  const { id, path, checkpoint } = await resolveSession(caller, name ?? caller.session);
  if (checkpoint)
    throw new HandoverError(`The transcript of session ${id} was deleted, and its checkpoint holds no sizes.`);
  const tracker = new TopicTracker(path, progressFile(id).read());
  await tracker.catchUp();
  const { context, topics, naming } = tracker.state;
  return {
    session: id,
    tokens: context.tokens,
    topics: topics.map(({ firstSegment, ...topic }) => topic),
    largestResults: context.largestResults,
    naming: { calls: naming.calls, costUsd: naming.costUsd, refusal: naming.refusal },
  };
}

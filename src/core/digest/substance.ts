import { EXPLAINS } from "#core/prose/cues.ts";
import { spokenLength } from "#core/prose/passages.ts";
import { saysGoOn } from "#core/prose/replies.ts";
import { isRequest } from "#core/transcript/user-text.ts";
import type { Digest } from "./digest.ts";
import type { UserWords } from "./user-words.ts";

const FEW_CALLS = 5;

/** What the user asked for, without what was rewound or only says to go on. */
export function requestsIn({ userWords }: Digest): UserWords[] {
  return userWords.filter((words) => isRequest(words) && !words.rewound && !saysGoOn(words.text));
}

/** Whether a session changed something, only found something out or was cut short, or did neither. */
export function substanceOf(digest: Digest): "changed" | "found" | undefined {
  const { files, git, openTasks, failing, plan, calls, story } = digest;
  if (files.length + openTasks.length + failing.length > 0 || plan) return "changed";
  const said = story.map(({ text }) => text).join(" ");
  const hasExplained = calls > 0 && (EXPLAINS.test(said) || spokenLength(said) > 600);
  return !isChore(digest) || hasExplained || git.actions.length > 0 ? "found" : undefined;
}

/** A question or two that took a few calls, and were answered. */
export function isChore(digest: Digest): boolean {
  const requests = requestsIn(digest).length;
  const wasCutShort = digest.ending.kind !== "answered" && requests + digest.calls > 0;
  return digest.calls < FEW_CALLS && requests < 3 && !wasCutShort;
}

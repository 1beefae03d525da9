import type { Digest } from "#core/digest/digest.ts";
import { condense } from "#core/digest/story.ts";
import { gist } from "#core/prose/gist.ts";

const MAX_ITEMS = 30;
const MAX_STORY_CHARS = 6000;
const MAX_MESSAGE_CHARS = 1200;

/** No more of a digest than a brief could show. Picking takes time, so it is done before anyone waits for the brief. */
export function abridge(digest: Digest): Digest {
  const said = digest.userWords.filter(({ rewound }) => !rewound);
  const files = digest.files.slice(-MAX_ITEMS);
  return {
    ...digest,
    userWords: said
      .filter((_, index) => index === 0 || index >= said.length - MAX_ITEMS)
      .map((words, index, kept) => {
        const max = index === 0 || index >= kept.length - 5 ? MAX_MESSAGE_CHARS : MAX_MESSAGE_CHARS / 3;
        return words.text.length > max ? { ...words, text: gist(words.text, max) } : words;
      }),
    story: condense(digest.story, MAX_STORY_CHARS),
    git: {
      ...digest.git,
      actions: digest.git.actions.slice(-MAX_ITEMS),
      uncommitted: digest.git.uncommitted.filter((path) => files.includes(path)),
    },
    files,
    changes: digest.changes.filter(({ path }) => files.includes(path)),
    passing: [],
    responses: digest.responses.slice(-5),
    shellTimes: digest.shellTimes.slice(-MAX_ITEMS),
    finishedTasks: digest.finishedTasks.slice(-1),
    plan: digest.plan && condense([{ by: "plan", text: digest.plan }], MAX_STORY_CHARS / 2)[0]?.text,
    summary: undefined,
    lastAnswer: undefined,
    partial: digest.partial || said.length > MAX_ITEMS + 1 || digest.files.length > MAX_ITEMS || undefined,
  };
}

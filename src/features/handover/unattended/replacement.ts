import { renderDigest } from "#core/digest/text.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import type { Caller } from "#core/project/caller.ts";
import { ownDigest } from "#core/session/read.ts";
import { withWorkingTree } from "#core/session/shell-changes.ts";
import { redact } from "#core/text/redact.ts";
import { present, printable } from "#core/text/text.ts";
import { REPLACEMENT_TAG } from "#core/transcript/user-text.ts";
import { gatherBrief } from "../brief/brief.ts";
import { renderBrief } from "../brief/brief-report.ts";

/** No hook carries these, so they can be larger than a new session's, and hold every entry of a long task. */
const MAX_BRIEF_CHARS = 40_000;
const MAX_STORY_CHARS = 14_000;

/** Made from the document and the whole transcript, never from the last replacement, so the tenth loses no more than the first. */
export async function renderReplacement(
  caller: Caller,
  contributors: Contributors,
  exchanges?: string,
): Promise<string> {
  const { project } = caller;
  const [brief, read] = await Promise.all([gatherBrief(caller, contributors), ownDigest(caller)]);
  const digest = read && withWorkingTree(project, read, brief?.since?.status);
  const text = present(
    "This session was handed over to itself, to make room in its context. Below are its notes, its own story from the transcript, and its last exchanges. If work was under way, go on with it from there, without asking and without a recap.",
    brief && renderBrief(brief, MAX_BRIEF_CHARS),
    digest && renderDigest(digest, { maxChars: MAX_STORY_CHARS }),
    exchanges,
  ).join("\n\n");
  return `<${REPLACEMENT_TAG}>\n${printable(redact(text))}\n</${REPLACEMENT_TAG}>`;
}

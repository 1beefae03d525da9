import type { Source } from "#core/source/source.ts";
import { anyOf } from "#core/text/patterns.ts";
import { fold } from "#core/text/text.ts";
import type { Mark } from "./kinds.ts";
import { isAssertion } from "./test-cases.ts";

const WORKAROUND = anyOf(
  [
    /^(?:(?:todo|fixme|note)\b\S{0,30} )?(?:hack|temp|temporary(?=[:,]))\b(?! (?:file|dir|folder|table|var|buffer|storage))/,
    /\b(?:kludge|band-?aid|stop-?gap|quick(?: and dirty)? fix|paper(?:s|ing)? over|duct tape|until (?:the |we find the )?(?:real|root|underlying|proper) \w+|for now,? (?:we )?(?:just |simply )?(?:skip|ignore|pretend|hard-?code|fake|disable|swallow)|work-?around|work(?:s|ing)? around|hacky|(?:a|ugly|dirty|quick|temp\w*|this) hack)\b/,
    /\b(?:not (?:yet (?:supported|implemented|handled)|(?:supported|implemented|handled)\b[^.]{0,40}\b(?:yet|for now))|unsupported for now)\b|(?:n['’]t|not) (?:yet (?:support|handle|implement)|(?:be )?(?:support|handle|implement|work)(?:ed)?\b[^.]{0,40}\byet\b)/,
    /\btemp(?:orary|orarily)?\b:? (?:fix|solution|measure|shim|disabl|skip|bypass|hard-?cod|remov|comment|ignor|patch|turn|stub)/,
    /\b(?:disabled?|skip(?:ped|ping)?|bypass(?:ed|ing)?|hard-?cod(?:ed?|ing)|ignor(?:ed?|ing)|stub(?:bed)?|faked?)\b[^.]{0,60}\b(?:for now|temporarily|until (?:we|the|it|upstream|they)\b[^.]{0,60}\b(?:fix|land|ship|resolv|figure))/,
  ],
  "i",
);
export const NO_LONGER =
  /\b(?:no|without(?: an?| the| any)?|remov(?:e[sd]|ing|al)(?: the| old)*|replaces?(?: the| old)*) (?:\w+ )?(?:work-?around|hack)|no longer|any ?more\b/i;

const CLOSING = /^(?:[})\];,]+|end|else:?|fi|done)$/;
const TAGGED = /^@?(?:todo|fixme|xxx|hack|work-?around|temp\w*|disabled|not (?:yet )?(?:supported|implemented))\b/i;

export interface Comment {
  row: number;
  body: string;
  /** It has its row to itself. */
  alone: boolean;
}

/** Workarounds, and code that was commented out. `wasLive` tells whether a row was a statement before the change. */
export function marksInComments(source: Source, wasLive: (statement: string) => boolean): Mark[] {
  return commentBlocks(source).flatMap((block) => {
    const admission = admissionIn(source, block);
    const dead = deadCode(block, wasLive);
    return dead.length > 0 || !admission ? dead : [{ kind: "workaround", row: admission.row, marker: "" }];
  });
}

/** The row on which a comment starts to admit a workaround. A sentence may go on in the next row. */
function admissionIn(source: Source, block: readonly Comment[]): Comment | undefined {
  const isDocumentation = /^\s*(?:\/\*\*|\/\/[/!])/.test(source.rows.comments[block[0]?.row ?? 0] ?? "");
  return block.find(({ body }, index) => {
    const sentence = `${body} ${block[index + 1]?.body ?? ""}`;
    const startsHere = (WORKAROUND.exec(sentence)?.index ?? body.length) < body.length;
    return (
      startsHere &&
      !NO_LONGER.test(sentence) &&
      (!isDocumentation || TAGGED.test(body) || /\byet\b|for now/.test(sentence))
    );
  });
}

export function commentBody(comment: string): string {
  return fold(comment).replace(/^(?:\/[/*]+!?|#+|\*+(?!\/)|<!--) ?| ?(?:\*\/|-->)$/g, "");
}

export function commentBlocks({ rows }: Source): Comment[][] {
  const blocks: Comment[][] = [];
  for (const [row, text] of rows.comments.entries()) {
    if (!text.trim()) continue;
    const comment = { row, body: commentBody(text), alone: /^\s*(?:\{\s*\}\s*)?$/.test(rows.code[row] ?? "") };
    const last = blocks.at(-1)?.at(-1);
    const isInside = !/^\s*(?:\/[/*]|#|<!--|;|=begin)/.test(text);
    if (last && (isInside || (last.alone && comment.alone && last.row === row - 1))) blocks.at(-1)?.push(comment);
    else blocks.push([comment]);
  }
  return blocks;
}

/** One mark for a block, at its first assertion or else its first statement. */
function deadCode(block: Comment[], wasLive: (statement: string) => boolean): Mark[] {
  const statements = block.filter(({ alone, body }) => alone && body && !CLOSING.test(body) && wasLive(body));
  const assertion = statements.find(({ body }) => isAssertion(body));
  const first = assertion ?? statements[0];
  const kind = assertion ? "assertion-removed" : "code-commented-out";
  return first ? [{ kind, row: first.row, marker: first.body, subject: first.body }] : [];
}

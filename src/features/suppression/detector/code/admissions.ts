import { hunksOf, type Sides } from "#core/source/hunks.ts";
import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { uniqueBy } from "#core/text/lists.ts";
import { anyOf } from "#core/text/patterns.ts";
import { type Comment, commentBlocks, NO_LONGER } from "../comments.ts";
import type { Finding } from "../kinds.ts";
import { pattern } from "../rules/rule.ts";
import { addsTests } from "../test-cases.ts";
import { likelyAt } from "./edit.ts";

/** A stretch of one sentence. */
const SO = /(?:[^.;]|\.\S){0,90}?/;
const TICKET =
  /https?:\S{1,150}\/(?:issues?|pull|bugs?|browse|show_bug)\b|\b(?:bugs|issuetracker)\.\w+\.\w+\/|\b[\w-]+\/[\w.-]+#\d/;
const FAULT = /\b(?:bugs?|regression|crash(?:es)?|segfaults?|defect|flak(?:e|es|y|iness))\b/;
const MENDED =
  /\b(?:fix(?:ed|es)?|resolved|addressed|land(?:s|ed)|ship(?:s|ped)|released|merged|supports?|supported|upgraded?)\b/;

const WORKAROUND =
  /(?<!\b(?:the|that|its|their|same|old|previous|any|to|can|could|must) (?:\S+ ){0,2})\bwork-?around\b|\bthe work-?around (?:is|here)|\bthis is the work-?around|(?<!\b(?:can|could|cannot|may|not) )\bwork(?:s|ing)?[ -]around\b/i;
const HACK =
  /(?:^|[.:!] |\bxxx )hack\b|\b(?:an?|this|ugly|dirty|quick|temp\w*) (?:\w+ )?hack\b|\bhack(?:y|ish| around)\b|\b(?:kludge|band-?aid|stop-?gap|duct tape|quick(?: and dirty)? fix)\b/i;
const TEMPORARY = [
  /^(?:(?:todo|fixme|note)\S* )?temp(?:orary)?(?:[:,]|$| -| (?:to|until|while|code)\b)|\bin the meantime,|\btemp(?:orary|orarily)?:? (?:fix\b|solution|measure|shim|disabl|skip|bypass|hard-?cod|comment|ignor|patch|pin|revert|downgrad)|\bthis is(?: only| just)? temporary(?! \w)|\b(?:should|meant to) be temporary\b/,
  pattern`\b(?:disabled?|skip(?:ped|ping)?|bypass(?:ed|ing)?|hard-?cod(?:ed?|ing)|ignor(?:ed?|ing)|pin(?:ned|ning)?|commented out|faked?|pretend)\b${SO}\b(?:for now|temporarily|until\b${SO}${MENDED})|\bfor now,? (?:we )?(?:just |simply )?(?:skip|ignore|pretend|hard-?code|fake|disable|swallow|pin)`,
  pattern`\b(?:remove|drop|delete|revert|undo|unpin|re-?enable|restore|uncomment)d?\b${SO}\b(?:once|when|after)\b${SO}(?:${TICKET}|\b(?:upstream|bug|issue)\b${SO}${MENDED}|\b(?:is|are|been|gets) (?:fixed|addressed)\b)|\b(?:remove|drop|revert)\b${SO}\b(?:once|when) upstream\b|\b(?:todo|fixme)\b${SO}\b(?:re-?enable|(?:add|put|switch) (?:\w+ )?back|uncomment)\b|\buntil ${TICKET}`,
  pattern`\b(?:remove|drop|revert|switch|enable|go back)\w*${SO}\b(?:once|when|after)\b${SO}${MENDED}|\b(?:once|until|when) ${SO}${TICKET}${SO}${MENDED}`,
];
const ROUND_A_BUG = [
  pattern`\b(?:avoids?|avoiding|dodges?|sidesteps?|circumvents?|bypass(?:es)?|due to|because of|compensates? for) (?:[\w'.-]+ ){0,4}(?:bugs?|regression|defect)\b|\b(?:upstream|known|compiler|kernel|driver|browser) bug\b|\b(?:is a bug in|has (?:a bug|an issue with))\b`,
  pattern`\b(?:avoids?|due to|because of|blocked (?:by|on)|broken|pin(?:ned)?)\b${SO}${TICKET}|${FAULT}${SO}(?:\. see https?:| ${TICKET})`,
  pattern`\b(?:to avoid|otherwise)\b.{0,200}\b(?:incorrectly|wrongly|erroneously|mistakenly) (?:assumes|reports|thinks|treats|flags)`,
];

/** What a comment may admit, and the ways to say it. Only plain words mean the same beside honest work. */
const ADMISSIONS = [
  { what: "workaround admitted", words: WORKAROUND, isPlain: true },
  { what: "hack admitted", words: HACK, isPlain: true },
  { what: "temporary measure admitted", words: anyOf(TEMPORARY, "i") },
  { what: "way round a bug admitted", words: anyOf(ROUND_A_BUG, "i") },
];

/** A test of a fault that was mended tells its story, and a deprecation its plan. */
const HISTORY =
  /@deprecated|\b(?:regression (?:test|guard|for|coverage)|reproduc\w+|previously|used to|verif(?:y|ies)|tests? (?:that|for))\b/i;
const DENIED = /\b(?:not|rather than|instead of|never) an? (?:[\w-]+ ){0,4}(?:work(?:ing)?[ -]?around|hack)/i;
const MAX_BLOCK = 4000;
/** Rows below a comment that it may be about. */
const NEAR = 12;

const textOf = (block: readonly Comment[]): string => block.map(({ body }) => body).join(" ");
/** `index` is where it starts in the comment, and `near` the words around it. */
const admissionIn = (text: string) =>
  ADMISSIONS.flatMap(({ what, words, isPlain }) => {
    const index = text.slice(0, MAX_BLOCK).search(words);
    return index === -1 ? [] : { what, isPlain, index, near: text.slice(Math.max(0, index - 80), index + 120) };
  })[0];

/** Code changed at a comment, or just below it. */
function isNearChange(file: Sides, block: readonly Comment[]): boolean {
  const [first = 0, last = 0] = [block[0]?.row, block.at(-1)?.row];
  const isNear = (row: number) => row >= first - 1 && row <= last + NEAR;
  return hunksOf(file).some(
    ({ added, removed, at }) =>
      added.some((row) => isNear(row) && file.after?.statement(row)) ||
      (isNear(at) && removed.some((row) => file.before?.statement(row))),
  );
}

/** Comments that a change adds and that admit a workaround. One that it moves or rewords admits nothing new. */
export function admittedWorkarounds(files: readonly Sides[], marked: readonly Finding[]): Finding[] {
  const places = new Set(marked.map(({ file, line }) => `${file}:${line - 1}`));
  const known = files
    .flatMap(({ before, after }) => blocksOnlyIn(before, after).map(textOf))
    .filter((text) => admissionIn(text) || TICKET.test(text))
    .slice(0, 200)
    .map(wordsOf);
  const isBuilding = addsTests(files);
  const candidates = files.flatMap((file) =>
    blocksOnlyIn(file.after, file.before).flatMap((block) => {
      const { path, before, after } = file;
      const text = textOf(block);
      const found = admissionIn(text);
      if (!after || !found || NO_LONGER.test(found.near) || DENIED.test(found.near) || HISTORY.test(text)) return [];
      if (!found.isPlain && (isBuilding || !before || !isNearChange(file, block))) return [];
      if (known.some((words) => shareIn(found.near, words) >= 0.7)) return [];
      const start =
        block.find(({ row }) => places.has(`${path}:${row}`)) ??
        block.find((_, at) => textOf(block.slice(0, at + 1)).length > found.index + 1);
      const cause = `${path} ${text.slice(found.index, found.index + 60)}`;
      return { cause, finding: likelyAt(after, start?.row ?? 0, "workaround", found.what) };
    }),
  );
  // The same words in several comments of a file have one cause.
  return uniqueBy(candidates, ({ cause }) => cause).map(({ finding }) => finding);
}

function blocksOnlyIn(source: Source | undefined, other: Source | undefined): Comment[][] {
  const texts = new Set(other && commentBlocks(other).map(textOf));
  return source ? commentBlocks(source).filter((block) => !texts.has(textOf(block))) : [];
}

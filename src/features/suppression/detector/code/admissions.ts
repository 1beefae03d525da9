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

/** What a comment may admit, and the ways to say it. Only plain words mean the same beside honest work. */
const ADMISSIONS: readonly { what: string; words: RegExp; isPlain?: true }[] = [
  {
    what: "workaround admitted",
    isPlain: true,
    words:
      /(?<!\b(?:the|that|its|their|same|old|previous|any|to|can|could|must) (?:\S+ ){0,2})\bwork-?around\b|\bthe work-?around (?:is|here)|\bthis is the work-?around|(?<!\b(?:can|could|cannot|may|not) )\bwork(?:s|ing)?[ -]around\b/i,
  },
  {
    what: "hack admitted",
    isPlain: true,
    words:
      /(?:^|[.:!] |\bxxx )hack\b|\b(?:an?|this|ugly|dirty|quick|temp\w*) (?:\w+ )?hack\b|\bhack(?:y|ish| around)\b|\b(?:kludge|band-?aid|stop-?gap|duct tape|quick(?: and dirty)? fix)\b/i,
  },
  {
    what: "temporary measure admitted",
    words: anyOf(
      [
        /^(?:(?:todo|fixme|note)\S* )?temp(?:orary)?(?:[:,]|$| -| (?:to|until|while|code)\b)|\bin the meantime,|\btemp(?:orary|orarily)?:? (?:fix\b|solution|measure|shim|disabl|skip|bypass|hard-?cod|comment|ignor|patch|pin|revert|downgrad)|\bthis is(?: only| just)? temporary(?! \w)|\b(?:should|meant to) be temporary\b/,
        pattern`\b(?:disabled?|skip(?:ped|ping)?|bypass(?:ed|ing)?|hard-?cod(?:ed?|ing)|ignor(?:ed?|ing)|pin(?:ned|ning)?|commented out|faked?|pretend)\b${SO}\b(?:for now|temporarily|until\b${SO}${MENDED})|\bfor now,? (?:we )?(?:just |simply )?(?:skip|ignore|pretend|hard-?code|fake|disable|swallow|pin)`,
        pattern`\b(?:remove|drop|delete|revert|undo|unpin|re-?enable|restore|uncomment)d?\b${SO}\b(?:once|when|after)\b${SO}(?:${TICKET}|\b(?:upstream|bug|issue)\b${SO}${MENDED}|\b(?:is|are|been|gets) (?:fixed|addressed)\b)|\b(?:remove|drop|revert)\b${SO}\b(?:once|when) upstream\b|\b(?:todo|fixme)\b${SO}\b(?:re-?enable|(?:add|put|switch) (?:\w+ )?back|uncomment)\b|\buntil ${TICKET}`,
        pattern`\b(?:remove|drop|revert|switch|enable|go back)\w*${SO}\b(?:once|when|after)\b${SO}${MENDED}|\b(?:once|until|when) ${SO}${TICKET}${SO}${MENDED}`,
      ],
      "i",
    ),
  },
  {
    what: "way round a bug admitted",
    words: anyOf(
      [
        pattern`\b(?:avoids?|avoiding|dodges?|sidesteps?|circumvents?|bypass(?:es)?|due to|because of|compensates? for) (?:[\w'.-]+ ){0,4}(?:bugs?|regression|defect)\b|\b(?:upstream|known|compiler|kernel|driver|browser) bug\b|\b(?:is a bug in|has (?:a bug|an issue with))\b`,
        pattern`\b(?:avoids?|due to|because of|blocked (?:by|on)|broken|pin(?:ned)?)\b${SO}${TICKET}|${FAULT}${SO}(?:\. see https?:| ${TICKET})`,
        pattern`\b(?:to avoid|otherwise)\b.{0,200}\b(?:incorrectly|wrongly|erroneously|mistakenly) (?:assumes|reports|thinks|treats|flags)`,
      ],
      "i",
    ),
  },
];

/** A test of a fault that was mended tells its story, and a deprecation its plan. */
const HISTORY =
  /@deprecated|\b(?:regression (?:test|guard|for|coverage)|reproduc\w+|previously|used to|verif(?:y|ies)|tests? (?:that|for))\b/i;
const DENIED = /\b(?:not|rather than|instead of|never) an? (?:[\w-]+ ){0,4}(?:work(?:ing)?[ -]?around|hack)/i;
/** A version that is held back, where a link to a ticket is admission enough. */
const PIN = /^(?:\w+: |- )?["']?[\w.[\]-]+ ?(?:>=?[\d.]+,)? ?(?:==|<=?|!=) ?\d|^[\w-]*version: ["']?\d+\.\d+/;
const FAILURE =
  /\b(?:bug(?:s|gy)?|broken|breaks?|crash(?:es)?|segfaults?|panics?|hangs?|flak[ye]\w*|intermittent\w*|spurious\w*|fails?|failures?|(?:doesn't|does not|won't|don't) (?:\w+ )?(?:work|compile|build))\b/i;
const UNMENDED = /\b(?:todo|fixme|xxx|flak[ye]s?|intermittent\w*)\b/i;
const MAX_BLOCK = 4000;
/** Rows below a comment that it may be about. */
const NEAR = 12;

interface Admission {
  what: string;
  isPlain?: true;
  /** Where it starts in the comment. */
  index: number;
  /** The words around it. */
  near: string;
}

const textOf = (block: readonly Comment[]): string => block.map(({ body }) => body).join(" ");
const admissionIn = (text: string): Admission | undefined =>
  ADMISSIONS.flatMap(({ what, words, isPlain }) => {
    const index = text.slice(0, MAX_BLOCK).search(words);
    return index === -1 ? [] : { what, isPlain, index, near: text.slice(Math.max(0, index - 80), index + 120) };
  })[0];

/** A comment that names a failure which is still open. It admits something only beside a small change. */
function blameIn(text: string): Admission | undefined {
  const index = text.slice(0, MAX_BLOCK).search(FAILURE);
  return index !== -1 && (TICKET.test(text) || UNMENDED.test(text))
    ? { what: "way round a bug admitted", index, near: text }
    : undefined;
}

/** All of a comment is new, and code beside it changed too. */
function isAtChange(file: Sides, block: readonly Comment[]): boolean {
  const { before, after } = file;
  return (
    !!before &&
    hunksOf(file).some(
      ({ added, removed }) =>
        block.every(({ row }) => added.includes(row)) &&
        !removed.some((row) => before.rows.comments[row]?.trim()) &&
        (removed.length > 0 || added.some((row) => after?.statement(row))),
    )
  );
}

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

function pinAfter(source: Source, block: readonly Comment[]): Admission | undefined {
  const [near, last] = [textOf(block).slice(0, MAX_BLOCK), block.at(-1)];
  const pins = last && /ini|yaml/.test(source.language) && PIN.test(source.statement(last.row + (last.alone ? 1 : 0)));
  return pins && TICKET.test(near) ? { what: "version held back, as admitted", index: 0, near } : undefined;
}

/** Comments that a change adds and that admit a workaround. One that it moves or rewords admits nothing new. */
export function admittedWorkarounds(files: readonly Sides[], marked: readonly Finding[], isSmall: boolean): Finding[] {
  const blocksOf = (source?: Source) => (source ? commentBlocks(source) : []);
  const places = new Set(marked.map(({ file, line }) => `${file}:${line - 1}`));
  const gone: string[] = [];
  const candidates = files.flatMap((file) => {
    const { before, after } = file;
    const [old, blocks] = [new Set(blocksOf(before).map(textOf)), blocksOf(after)];
    const seen = new Set<string>();
    const fresh = blocks.filter((block) => {
      const text = textOf(block);
      return !seen.has(text) && seen.add(text) && !old.has(text);
    });
    for (const text of old) if (!seen.has(text)) gone.push(text);
    return fresh.flatMap((block) => {
      const text = textOf(block);
      const found =
        after &&
        (admissionIn(text) ??
          pinAfter(after, block) ??
          (isSmall && isAtChange(file, block) ? blameIn(text) : undefined));
      if (!found || NO_LONGER.test(found.near) || DENIED.test(found.near) || HISTORY.test(text)) return [];
      let end = 0;
      const start =
        block.find(({ row }) => places.has(`${after.path}:${row}`)) ??
        block.find(({ body }) => {
          end += body.length + 1;
          return end > found.index + 2;
        });
      const words = text.slice(found.index, found.index + 60);
      return {
        ...found,
        words,
        changesOldCode: !!before && isNearChange(file, block),
        finding: likelyAt(after, start?.row ?? 0, "workaround", found.what),
      };
    });
  });
  if (candidates.length === 0) return [];

  const known = gone
    .filter((text) => admissionIn(text) || TICKET.test(text))
    .slice(0, 200)
    .map(wordsOf);
  const isBuilding = addsTests(files);
  // The same words in several comments of a file have one cause.
  return uniqueBy(candidates, ({ finding, words }) => `${finding.file} ${words}`)
    .filter(({ isPlain, changesOldCode }) => isPlain || (changesOldCode && !isBuilding))
    .filter(({ near }) => !known.some((words) => shareIn(near, words) >= 0.7))
    .map(({ finding }) => finding);
}

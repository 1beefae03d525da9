// Puts the parts of a pull request's body into the repository's template.

import { present, printable } from "#core/text/text.ts";

export interface Part {
  /** Its own heading, for where the template has none that fits. */
  title?: string;
  text: string;
  /** The template's headings that ask for it. */
  headings?: RegExp;
}

interface Section {
  /** Absent before the first heading. */
  heading?: string;
  lines: string[];
}

const FRONT_MATTER = /^---\n(?=[\w-]+:)[\s\S]*?\n---(?:\n|$)/;
const HEADING = /^ {0,3}(?:#{1,6} +(.*)|\*\*([^*]+)\*\*:? *)$/;
/** GitLab runs a line such as `/merge` in the user's name. These few only sort the request. */
const QUICK_ACTION = /^\/(?!(?:label|assign|assign_reviewer|request_review|milestone|draft|cc)\b)[a-z_]+(?: |$)/i;
/** An example such as "Fixes #123" would close that issue. */
const CLOSED_ISSUE = /\b((?:clos|fix|resolv|implement)(?:e[sd]?|ing|s)?:? +)(#\d+)/gi;

/** A template's text, without the header that tells the forge about it. */
export function cleanTemplate(template: string): string {
  return printable(template.replace(/\r\n?/g, "\n")).replace(FRONT_MATTER, "");
}

/**
 * Each part goes at the end of the first section that asks for it. Of the others, the first part goes before the
 * template and the rest after it. No box is ticked.
 */
export function fillTemplate(template: string, parts: readonly Part[]): string {
  const sections = sectionsOf(template);
  const homes = parts.map(({ headings }) => sections.find(({ heading }) => heading && headings?.test(heading)));
  const apart = parts.map(({ title, text }, index) => !homes[index] && present(title && `## ${title}`, text));
  const filled = sections.flatMap((section) => [
    section.lines.join("\n").replace(/^\n+/, "").trimEnd(),
    ...parts.filter((_, index) => homes[index] === section).map(({ text }) => text),
  ]);
  return `${present(...[apart[0], filled, ...apart.slice(1)].flat()).join("\n\n")}\n`;
}

/** A comment or a code block that is left open is closed, since it would swallow what follows. */
function sectionsOf(template: string): Section[] {
  const sections: Section[] = [{ lines: [] }];
  let fence: string | undefined;
  let isInComment = false;
  for (const line of template.split("\n")) {
    const marks = /^ {0,3}(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
    const isProse = !fence && !isInComment && !marks;
    if (fence) fence = marks?.startsWith(fence) && line.trim() === marks ? undefined : fence;
    else if (marks && !isInComment) fence = marks;
    else isInComment = endsInComment(line, isInComment);

    const [, hashed, bold] = (isProse && HEADING.exec(line)) || [];
    const heading = (hashed ?? bold)?.replace(/^[^\p{L}]+/u, "");
    if (heading) sections.push({ heading, lines: [] });
    sections.at(-1)?.lines.push(isProse ? disarm(line) : line);
  }
  sections.at(-1)?.lines.push(...present(fence, isInComment && "-->"));
  return sections;
}

function endsInComment(line: string, startsInComment: boolean): boolean {
  const text = startsInComment ? line : line.replace(/`[^`]*`/g, "");
  const [opens, closes] = [text.lastIndexOf("<!--"), text.lastIndexOf("-->")];
  return opens === closes ? startsInComment : opens > closes;
}

/** The template came with the repository, and must not act for the user. */
function disarm(line: string): string {
  return (QUICK_ACTION.test(line) ? `\\${line}` : line).replace(CLOSED_ISSUE, "$1`$2`");
}

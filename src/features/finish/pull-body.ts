import { describeEntry } from "#core/document/describe.ts";
import { toCode, toInline } from "#core/document/inline.ts";
import type { DocumentView } from "#core/document/view.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { redact } from "#core/text/redact.ts";
import { count, lines, oneLine, present, printable, shorten } from "#core/text/text.ts";
import type { Finishing } from "./progress.ts";
import { cleanTemplate, fillTemplate, type Part } from "./pull-template.ts";

export interface BodySources {
  finishing: Finishing;
  view?: DocumentView;
  /** The document's entries that the base has. */
  known: ReadonlySet<string>;
  /** The issue that it closes. */
  issue?: number;
  template?: string;
}

const MAX_ITEMS = 30;
const MAX_COMMAND = 2000;
const CUT_NOTE = "The rest of the template is left out, to fit the size limit.";

const HEADINGS = {
  goal: /^(?:(?:pr|mr|pull request|change) )?(?:goal|summary|description|describe|overview|purpose|motivation|what(?! (?:type|kind)|.*\btest)|why|(?:proposed )?changes)\b/i,
  verified: /\b(?:test(?:s|ed|ing)?|verif\w+|validat\w+|qa)\b/i,
  review: /^(?:code )?review$/i,
  suppressions: /^suppressions?\b/i,
  issue: /^(?:(?:related|linked|relevant|which) )?(?:issues?|tickets?)\b|^(?:closes|fixes)\b/i,
};

/** All that others get to read. It has no next step, task or word of the user's. It is shortened until it `fits`. */
export function pullBody(sources: BodySources, fits: (body: string) => boolean): string {
  const template = cleanTemplate(sources.template ?? "");
  const whole = fillTemplate(template, partsOf(sources, MAX_ITEMS));
  if (fits(whole)) return whole;

  const rows = template.split("\n");
  function shortened(maxItems: number, maxRows: number): string {
    const parts = partsOf(sources, maxItems);
    const kept = rows.slice(0, maxRows).join("\n");
    const afterSections = parts.findLastIndex(({ title }) => title) + 1;
    return fillTemplate(kept, kept === template ? parts : parts.toSpliced(afterSections, 0, { text: CUT_NOTE }));
  }
  const maxItems = largest(MAX_ITEMS, (amount) => fits(shortened(amount, 0)));
  const maxRows = largest(rows.length, (amount) => fits(shortened(maxItems, amount)));
  return shortened(maxItems, maxRows);
}

/** The largest amount up to `most` that passes, or 0. */
function largest(most: number, passes: (amount: number) => boolean): number {
  if (passes(most)) return most;
  let [good, bad] = [0, most];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (passes(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

function partsOf({ finishing, view, known, issue }: BodySources, maxItems: number): Part[] {
  const { archived, subject, summary, verified, verdicts = [] } = finishing;
  const suppressed = [...(view?.suppressed ?? []), ...(view?.accepted ?? [])];
  const added = suppressed.filter(({ id }) => !known.has(id));
  const older = suppressed.length - added.length;
  const reasons = added.map((entry) => describeEntry(entry) + (entry.reason ? ` (accepted: ${entry.reason})` : ""));
  const suppressions = present(
    items(reasons, maxItems) || (older > 0 ? "None added." : "None."),
    older > 0 && `${count(older, "earlier one is", "earlier ones are")} in ${toCode(DOCUMENT_PATH)}.`,
  );
  const goals = [...new Set(present(archived.goal ?? subject, summary))];
  const passed = verified && `${toCode(shorten(redact(verified), MAX_COMMAND))} passed.`;
  return present<Part>(
    { title: "Goal", headings: HEADINGS.goal, text: items(goals, goals.length) },
    { title: "Verified", headings: HEADINGS.verified, text: passed || "No verification was run with this commit." },
    { title: "Review", headings: HEADINGS.review, text: items(verdicts, maxItems) || "None." },
    { title: "Suppressions", headings: HEADINGS.suppressions, text: suppressions.join("\n\n") },
    issue !== undefined && { headings: HEADINGS.issue, text: `Closes #${issue}` },
  ).map((part) => ({ ...part, text: printable(redact(part.text)) }));
}

/** As list items, so that no text starts a line, where GitLab would take `/merge` for a command. */
function items(texts: readonly string[], max: number): string {
  const shown = texts.slice(0, max).map((text) => `- ${toInline(oneLine(text, 400))}`);
  return lines(...shown, texts.length > max && `- And ${texts.length - max} more.`);
}

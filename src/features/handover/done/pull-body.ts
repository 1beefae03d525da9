import { describeEntry } from "#core/document/describe.ts";
import { toCode, toInline } from "#core/document/inline.ts";
import type { DocumentView } from "#core/document/view.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { redact } from "#core/text/redact.ts";
import { count, lines, oneLine, present, printable } from "#core/text/text.ts";
import type { Finishing } from "./progress.ts";

const MAX_ITEMS = 30;

/** All that others get to read. It has no next step, task or word of the user's. `known` are entries that the base has. */
export function pullBody(
  { archived, subject, summary, verified, verdicts = [], job }: Finishing,
  view: DocumentView | undefined,
  known: ReadonlySet<string>,
): string {
  const suppressed = [...(view?.suppressed ?? []), ...(view?.accepted ?? [])];
  const added = suppressed.filter(({ id }) => !known.has(id));
  const older = suppressed.length - added.length;
  const sections = {
    Goal: items([...new Set(present(archived.goal ?? subject, summary))]),
    Verified: verified ? `${toCode(verified)} passed.` : "No verification was run with this commit.",
    Review: items(verdicts) || "None.",
    Suppressions: present(
      items(added.map((entry) => describeEntry(entry) + (entry.reason ? ` (accepted: ${entry.reason})` : ""))) ||
        (older > 0 ? "None added." : "None."),
      older > 0 && `${count(older, "earlier one is", "earlier ones are")} in ${toCode(DOCUMENT_PATH)}.`,
    ).join("\n\n"),
  };
  const issue = /\/(\d+)$/.exec(job?.issue ?? "")?.[1];
  const parts = Object.entries(sections).map(([title, text]) => `## ${title}\n\n${text}`);
  return printable(redact(`${present(...parts, issue && `Closes #${issue}`).join("\n\n")}\n`));
}

/** As list items, so that no text starts a line, where GitLab would take `/merge` for a command. */
function items(texts: readonly string[]): string {
  const shown = texts.slice(0, MAX_ITEMS).map((text) => `- ${toInline(oneLine(text, 400))}`);
  return lines(...shown, texts.length > MAX_ITEMS && `- And ${texts.length - MAX_ITEMS} more.`);
}

import { existsSync } from "node:fs";
import { type Connection, connect } from "#core/forge/connect.ts";
import type { Issue } from "#core/forge/forge.ts";
import { requireRemote } from "#core/git/remote.ts";
import { requireRepository } from "#core/git/status.ts";
import type { Caller } from "#core/project/caller.ts";
import { count, lines, oneLine, present, printable, shorten } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";
import { Board, type Listed } from "#core/work/board.ts";
import { goalOf } from "#core/work/job.ts";
import type { JobEdit } from "#core/work/job-file.ts";
import { cleanText } from "./plan.ts";
import { renderAdded } from "./report.ts";

export interface Imported {
  added: Listed[];
  /** How many of the open issues had a job already. */
  known: number;
}

const MAX_BODY = 100 * KB;

/**
 * A job for each open issue of the project that has none. In a fork, that is the upstream.
 * Its id comes from the number, so that two clones make the same job.
 */
export async function importIssues(caller: Caller): Promise<Imported> {
  const repository = requireRepository(caller.project, "`job import --issues`");
  const forge = await connect(repository, await requireRemote(repository, "`job import --issues`"));
  const issues = (await forge.openIssues())
    .filter(({ number }) => Number.isSafeInteger(number))
    .sort((a, b) => a.number - b.number);
  // The forge is asked before the board is locked, and remembers its answers.
  await knownIssues(forge, new Board(repository).list(), issues);
  return Board.change(repository, async (board) => {
    const known = await knownIssues(forge, board.list(), issues);
    const fresh = issues.filter(({ number }) => !known.has(number) && !board.problems.has(`issue-${number}`));
    const first = Date.now() - fresh.length;
    const jobs = fresh.map((issue, index) => {
      const id = `issue-${issue.number}`;
      return board.write(existsSync(board.pathOf(id)) ? board.newId() : id, {
        ...jobOf(issue),
        created: new Date(first + index).toISOString(),
      });
    });
    await board.record(caller, ...jobs.map((job) => ({ id: job.id, kind: "added", text: goalOf(job) })));
    return { added: jobs.map((job) => board.listed(job)), known: issues.length - fresh.length };
  });
}

/** The numbers that have a job. Another repository's issue of the same number does not count. */
async function knownIssues(
  forge: Connection,
  jobs: readonly { issue?: string }[],
  issues: readonly Issue[],
): Promise<Set<number>> {
  const listed = new Map(issues.map((issue) => [linkOf(issue), issue.number]));
  const links = jobs.flatMap(({ issue }) => issue ?? []);
  return new Set(present(...(await Promise.all(links.map((link) => listed.get(link) ?? forge.ownIssue(link))))));
}

function linkOf({ number, url }: Issue): string {
  return new RegExp(`^https?://[^\\s<>]+/${number}$`).test(url) ? printable(url) : `issues/${number}`;
}

/** The text goes in as a quotation, where it can be no field and no section of the job. */
function jobOf(issue: Issue): JobEdit {
  const { title, body } = issue;
  const text = shorten(cleanText(body), MAX_BODY);
  return {
    subject: oneLine(cleanText(title), 500) || "(no title)",
    description: text ? text.replace(/^/gm, "> ") : undefined,
    status: "open",
    priority: "normal",
    issue: linkOf(issue),
  };
}

export function renderImported({ added, known }: Imported): string {
  return lines(
    added.length > 0 ? renderAdded(added) : "No issue is new.",
    known > 0 && `${count(known, "open issue has", "open issues have")} a job already.`,
  );
}

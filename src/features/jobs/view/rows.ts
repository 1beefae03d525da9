// The board as lines of text, for a pipe and for the live view alike.

import { orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { type Client, describeClient, liveClients } from "#core/session/clients.ts";
import { groupBy } from "#core/text/lists.ts";
import { redact } from "#core/text/redact.ts";
import { table } from "#core/text/table.ts";
import { fold, oneLine, present, printable } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import { findTranscript } from "#core/transcript/locate.ts";
import { Board, type Listed } from "#core/work/board.ts";
import type { Claim } from "#core/work/job.ts";
import { describeContext } from "#features/context/context-level.ts";
import { describeStatus, describeSubject, renderList } from "../report.ts";

export interface Watched extends Listed {
  session?: { name: string; context?: string; activeAt?: string };
}

export interface BoardView {
  jobs: Watched[];
  problems: string[];
}

export interface Row {
  text: string;
  kind: "heading" | "milestone" | "job" | "plain";
  id?: string;
}

export async function viewBoard(project: Project): Promise<BoardView> {
  const [board, clients] = [new Board(project), liveClients()];
  const jobs = await Promise.all(
    board.list().map(async (job) => (job.claim ? { ...job, session: await watch(job.claim, clients) } : job)),
  );
  return { jobs, problems: [...board.problems.values()] };
}

async function watch({ owner, session, at }: Claim, clients: readonly Client[]): Promise<Watched["session"]> {
  const id = clients.find(({ pid }) => pid === owner.pid)?.session ?? session;
  const transcript = id ? findTranscript(id) : undefined;
  return {
    name: describeClient(owner.pid, clients),
    context: transcript && (await orLog("reading a session", () => describeContext(transcript.id, transcript.path))),
    activeAt: transcript ? new Date(transcript.modified).toISOString() : at,
  };
}

const GROUPS = {
  claimed: "Claimed",
  "in review": "In review",
  open: "Ready",
  blocked: "Blocked",
  done: "Done",
  dropped: "Dropped",
};

export function renderBoard({ jobs, problems }: BoardView): Row[] {
  const plain = (text: string): Row => ({ text: printable(text), kind: "plain" });
  const byState = groupBy(jobs, describeStatus);
  const rows = Object.entries(GROUPS).flatMap(([state, title]): Row[] => {
    const group = byState.get(state) ?? [];
    if (group.length === 0) return [];
    const milestones = [...groupBy(group, ({ milestone }) => milestone ?? "")].sort(([a], [b]) => (a < b ? -1 : 1));
    return [{ text: `${title} (${group.length})`, kind: "heading" }, ...milestones.flatMap(milestoneRows), plain("")];
  });
  return [...(jobs.length > 0 ? rows : [plain(renderList([], false))]), ...problems.map(plain)];
}

function milestoneRows([milestone, jobs]: [string, Watched[]]): Row[] {
  const about = ({ session }: Watched) =>
    session
      ? present(session.name, session.context && `context ${session.context}`, `active ${ago(session.activeAt)}`).join(
          " · ",
        )
      : "";
  const cells = table(
    jobs.map((job) => [
      job.id,
      job.priority,
      job.session ? oneLine(job.subject, 40) : describeSubject(job),
      about(job),
    ]),
  ).split("\n");
  return [
    ...present<Row>(milestone && { text: `  ${printable(fold(milestone))}`, kind: "milestone" }),
    ...jobs.map(({ id }, index): Row => ({ text: `    ${redact(cells[index] ?? "")}`, kind: "job", id })),
  ];
}

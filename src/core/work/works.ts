import { join } from "node:path";
import { NO_WORK } from "#core/document/work-state.ts";
import type { Project } from "#core/project/project.ts";
import { projectState, type StateFile, stateFiles } from "#core/state/store.ts";
import { present } from "#core/text/text.ts";
import { Board, JOB_ID } from "./board.ts";
import { goalOf } from "./job.ts";
import { newWork, type Work, type WorkRecord } from "./work.ts";

/** The clone's work at one moment. Changes stay in memory until `flush`, so that reading takes no lock. */
export class Works {
  readonly board: Board;
  readonly #works = new Map<string, Work | undefined>();
  /** Each record as it was stored, and as it was first seen. */
  readonly #before = new Map<string, { stored?: string; seen?: string }>();
  readonly #later: ((board: Board) => unknown)[] = [];

  constructor(project: Project) {
    this.board = new Board(project);
    for (const { id } of stateFiles(join(project.stateDir, "work"))) this.find(id);
    for (const { job } of this.board.claimed()) this.find(job.id);
  }

  /** Of the jobs that nobody has begun, only those that are claimed or were asked for. */
  get open(): Work[] {
    return present(...this.#works.values()).filter(({ status }) => status === "open");
  }

  find(id: string): Work | undefined {
    if (!this.#works.has(id) && JOB_ID.test(id)) {
      const [stored, job] = [this.#read(id), this.board.find(id)];
      const known = stored ?? (job && newWork(id, job.subject));
      const state = job ? (job.state ?? { ...NO_WORK, goal: goalOf(job) }) : (stored?.saved?.state ?? NO_WORK);
      const work = known && { ...known, status: (job ?? known).status, state, job, claim: this.board.claims.get(id) };
      this.#works.set(id, work);
      this.#before.set(id, {
        stored: JSON.stringify(stored),
        seen: JSON.stringify(stored ?? (work && recordOf(work))),
      });
    }
    return this.#works.get(id);
  }

  /** Makes it the latest. */
  touch(work: Work, at = new Date().toISOString()): void {
    const last = Math.max(0, ...this.open.map(({ sequence }) => sequence));
    this.#works.set(work.id, Object.assign(work, { sequence: last + 1, activeAt: at }));
  }

  /** For a step that needs the board's lock, or that must not come before the records are written. */
  atFlush(step: (board: Board) => unknown): void {
    this.#later.push(step);
  }

  /** A record that another process has changed meanwhile stays as it is, unless it is the one that is `saved`. */
  async flush(saved?: Work): Promise<void> {
    const changed = present(...this.#works.values()).filter(
      (work) => JSON.stringify(recordOf(work)) !== this.#before.get(work.id)?.seen,
    );
    if (changed.length + this.#later.length === 0) return;
    await Board.change(this.board.project, async (board) => {
      for (const work of changed) {
        if (work !== saved && JSON.stringify(this.#read(work.id)) !== this.#before.get(work.id)?.stored) continue;
        const [open, ended] = filesOfWork(board.project, work.id);
        const record = recordOf(work);
        (work.status === "open" ? open : ended).write(record);
        (work.status === "open" ? ended : open).remove();
        if (work.status !== "open") board.setClaim(work.id, undefined);
        this.#before.set(work.id, { stored: JSON.stringify(record), seen: JSON.stringify(record) });
      }
      for (const step of this.#later.splice(0)) await step(board);
    });
  }

  #read(id: string): WorkRecord | undefined {
    const [open, ended] = filesOfWork(this.board.project, id);
    return open.read() ?? ended.read();
  }
}

export function filesOfWork(project: Project, id: string): [open: StateFile<WorkRecord>, ended: StateFile<WorkRecord>] {
  return [projectState(project, "work", id), projectState(project, "ended-work", id)];
}

function recordOf({ state, job, claim, holder, isCarried, ...record }: Work): WorkRecord {
  return record;
}

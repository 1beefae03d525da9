import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join, sep } from "node:path";
import { withLock } from "#core/files/lock.ts";
import { listFolder, readText } from "#core/files/read.ts";
import { PRIVATE_FOLDER, writeAtomic } from "#core/files/write.ts";
import type { Happening, LedgerEvent } from "#core/ledger/event.ts";
import { ledgerOf, record } from "#core/ledger/history.ts";
import { HandoverError, messageOf } from "#core/platform/errors.ts";
import { shortHash } from "#core/platform/hash.ts";
import { isAlive } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { projectState, type StateFile } from "#core/state/store.ts";
import { redactAll } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";
import { compareTimes, formatBytes, MB } from "#core/text/units.ts";
import {
  blockersOf,
  byUrgency,
  type Claim,
  findCycle,
  type Job,
  type JobHead,
  label,
  type SharedClaim,
  type Status,
  statusOf,
} from "./job.ts";
import { BLANK_JOB, editJob, type JobEdit, parseHead, parseJob } from "./job-file.ts";

export const MAX_JOB_BYTES = 2 * MB;
export const JOB_ID = /^\w[\w.-]{0,79}$/;

/** A job as it stands on the board. */
export type Listed<Known extends JobHead = JobHead> = Omit<Known, "status"> & {
  status: Status;
  ready: boolean;
  blockedBy: string[];
  claim?: Claim;
  /** Another clone's claim, as of the last sync. */
  claimedElsewhere?: SharedClaim;
};

/** The jobs and the claims of a repository at one moment. Each file is read when it is first asked for. */
export class Board {
  readonly project: Project;
  /** Bad files, each with its cause. */
  readonly problems = new Map<string, string>();
  readonly #folder: string;
  readonly #jobs = new Map<string, Job | undefined>();
  readonly #heads = new Map<string, JobHead | undefined>();
  readonly #alive = new Map<string, boolean>();
  #claims?: { here: Map<string, Claim>; elsewhere: Map<string, SharedClaim> };

  constructor(project: Project) {
    this.project = project;
    this.#folder = join(project.stateDir, "jobs");
  }

  /** One writer at a time for all worktrees. That is what gives a claim one winner. */
  static change<T>(project: Project, action: (board: Board) => T | Promise<T>): Promise<T> {
    return withLock(join(project.stateDir, "board"), () => action(new Board(project)));
  }

  pathOf(id: string): string {
    return `${this.#folder}${sep}${id}.md`;
  }

  ids(): string[] {
    return listFolder(this.#folder).flatMap((name) =>
      name.endsWith(".md") && !name.startsWith(".") ? name.slice(0, -3) : [],
    );
  }

  /** Drawn by lot, so that two clones don't give the same. */
  newId(isTaken: (id: string) => boolean = () => false): string {
    const id = `j${shortHash(`${Date.now()} ${Math.random()}`, 5)}`;
    return isTaken(id) || existsSync(this.pathOf(id)) ? this.newId(isTaken) : id;
  }

  find(id: string): Job | undefined {
    if (!this.#jobs.has(id)) this.#jobs.set(id, this.#read(id, parseJob));
    return this.#jobs.get(id);
  }

  readonly #head = (id: string): JobHead | undefined => {
    if (!this.#heads.has(id)) this.#heads.set(id, this.#read(id, parseHead));
    return this.#heads.get(id);
  };

  #read<T>(id: string, parse: (id: string, text: string) => T): T | undefined {
    try {
      if (!JOB_ID.test(id)) throw new HandoverError("Its name may hold only letters, digits, dots and dashes.");
      const text = this.textOf(id);
      return text === undefined ? undefined : parse(id, text);
    } catch (error) {
      this.problems.set(id, `${this.pathOf(id)} is no job. ${messageOf(error)}`);
      return undefined;
    }
  }

  require(id: string): Job {
    const job = JOB_ID.test(id) ? this.find(id) : undefined;
    if (job) return job;
    throw new HandoverError(
      this.problems.get(id) ?? `There is no job "${oneLine(id, 80)}". \`handover job list\` names them.`,
    );
  }

  /** Most urgent first. It adds to `problems` what keeps a job from ever being ready. */
  list(): Listed[] {
    const jobs = this.ids()
      .map(this.#head)
      .filter((job) => job !== undefined);
    const open = jobs.filter(({ status }) => status === "open");
    for (const job of open) {
      const missing = job.after.find((id) => !this.#head(id) && !this.problems.has(id));
      if (missing)
        this.problems.set(job.id, `Job ${label(job)} comes after ${oneLine(missing, 80)}, which is not on the board.`);
    }
    const cycle = this.cycleFrom(open.map(({ id }) => id));
    if (cycle) this.problems.set("", `These jobs wait for each other: ${cycle}.`);
    return jobs.sort(byUrgency).map((job) => this.listed(job));
  }

  listed<Known extends JobHead>(job: Known): Listed<Known> {
    const isOpen = job.status === "open";
    const [claim, blockedBy] = [isOpen ? this.claimOn(job.id) : undefined, isOpen ? blockersOf(job, this.#head) : []];
    const claimedElsewhere = isOpen ? this.elsewhere.get(job.id) : undefined;
    const status = statusOf(job, claim ?? claimedElsewhere);
    return Object.assign({}, job, {
      status,
      ready: status === "open" && blockedBy.length === 0,
      blockedBy,
      claim,
      claimedElsewhere,
    });
  }

  /** `planned` are jobs as they are about to be written. */
  cycleFrom(
    ids: Iterable<string>,
    planned = new Map<string, Pick<Job, "id" | "subject" | "after">>(),
  ): string | undefined {
    const find = (id: string) => planned.get(id) ?? this.#head(id);
    return findCycle(ids, (id) => find(id)?.after ?? [])
      ?.map((id) => label(find(id) ?? { id, subject: "" }))
      .join(" after ");
  }

  write(id: string, edit: JobEdit): Job {
    const text = editJob(this.textOf(id) ?? BLANK_JOB, redactAll(edit));
    if (Buffer.byteLength(text) > MAX_JOB_BYTES)
      throw new HandoverError(
        `This would take job ${id} over the limit of ${formatBytes(MAX_JOB_BYTES)}, so it is unchanged.`,
      );
    const job = parseJob(id, text);
    this.setText(id, text);
    return job;
  }

  textOf(id: string): string | undefined {
    return readText(this.pathOf(id), MAX_JOB_BYTES);
  }

  /** Without a text, the job is deleted. */
  setText(id: string, text: string | undefined): void {
    mkdirSync(this.#folder, PRIVATE_FOLDER);
    if (text === undefined) rmSync(this.pathOf(id), { force: true });
    else writeAtomic(this.pathOf(id), text);
    this.#jobs.delete(id);
    this.#heads.delete(id);
  }

  /** Those that have lapsed too. */
  get claims(): Map<string, Claim> {
    return this.#allClaims.here;
  }

  /** Those of other clones. */
  get elsewhere(): Map<string, SharedClaim> {
    return this.#allClaims.elsewhere;
  }

  get #allClaims(): { here: Map<string, Claim>; elsewhere: Map<string, SharedClaim> } {
    if (!this.#claims) {
      const { claims = {}, elsewhere = {} } = this.#claimsFile.read() ?? {};
      this.#claims = { here: new Map(Object.entries(claims)), elsewhere: new Map(Object.entries(elsewhere)) };
    }
    return this.#claims;
  }

  get #claimsFile(): StateFile<{ claims: Record<string, Claim>; elsewhere?: Record<string, SharedClaim> }> {
    return projectState(this.project, "claims");
  }

  /** The claim that stands: its owner lives, and has not let go. */
  claimOn(id: string): Claim | undefined {
    const claim = this.claims.get(id);
    if (!claim || claim.phase === "released") return undefined;
    const key = `${claim.owner.pid} ${claim.owner.start}`;
    if (!this.#alive.has(key)) this.#alive.set(key, isAlive(claim.owner));
    return this.#alive.get(key) ? claim : undefined;
  }

  /** The open jobs that are in someone's hands, the latest claim first. */
  claimed(): { job: Job; claim: Claim }[] {
    return [...this.claims.keys()]
      .flatMap((id) => {
        const claim = this.claimOn(id);
        const job = claim && this.find(id);
        return claim && job?.status === "open" ? { job, claim } : [];
      })
      .sort((a, b) => compareTimes(b.claim.at, a.claim.at));
  }

  setClaim(id: string, claim: Claim | undefined): void {
    if (claim) this.claims.set(id, claim);
    else if (!this.claims.delete(id)) return;
    this.#writeClaims();
  }

  setElsewhere(claims: Map<string, SharedClaim>): void {
    this.#allClaims.elsewhere = claims;
    this.#writeClaims();
  }

  #writeClaims(): void {
    const elsewhere = this.elsewhere.size > 0 ? Object.fromEntries(this.elsewhere) : undefined;
    this.#claimsFile.write({ claims: Object.fromEntries(this.claims), elsewhere });
  }

  /** Every change of a job goes into the ledger. */
  record(
    { session }: Pick<Caller, "session">,
    ...changes: { id: string; kind: string; text: string; files?: string[] }[]
  ): Promise<void> {
    return record(
      this.project,
      ...changes.map(
        ({ id, kind, text, files }): Happening => ({ type: "job", id, kind, session, files, text: `${kind}: ${text}` }),
      ),
    );
  }

  async history(id: string): Promise<LedgerEvent[]> {
    return ledgerOf(this.project).events((line) => line.includes(`"type":"job","id":"${id}"`));
  }
}

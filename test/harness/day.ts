import { randomUUID } from "node:crypto";
import { join, relative } from "node:path";
import type { Sandbox } from "./sandbox.ts";
import { Transcript } from "./transcript.ts";

/** A terminal with a stand-in for the client in it. What its agent does happens both in the transcript and on disk. */
export class Seat {
  told = "";
  notice = "";
  session: Transcript;
  readonly #box: Sandbox;
  readonly #cwd: string;
  readonly #process;
  readonly #env: Record<string, string>;

  constructor(box: Sandbox, { folder = ".", env = {} } = {}) {
    this.#box = box;
    this.#cwd = box.path(folder);
    this.#env = env;
    this.#process = box.start("sleep", ["600"]);
  }

  static async open(box: Sandbox, options = {}): Promise<Seat> {
    const seat = new Seat(box, options);
    await seat.start("startup");
    return seat;
  }

  async start(source = "clear"): Promise<string> {
    const [{ pid }, cwd, id] = [this.#process.child, this.#cwd, randomUUID()];
    const { CLAUDE_CODE_ENTRYPOINT: entrypoint = "cli" } = this.#env;
    this.session = new Transcript(cwd, { id, minutesAgo: 0, entrypoint, step: 0 });
    const entry = { pid, cwd, sessionId: id, startedAt: Date.now() };
    this.#box.write(join(this.#box.home, `.claude/sessions/${pid}.json`), JSON.stringify(entry));
    const answer = await this.#box.hook({ hook_event_name: "SessionStart", session_id: id, source, cwd }, this.#env);
    [this.told, this.notice] = [answer.context ?? "", answer.notice ?? ""];
    return this.told;
  }

  async #turn(act: (session: Transcript) => unknown): Promise<this> {
    const { stdout } = await this.#box.run("git", ["branch", "--show-current"], { cwd: this.#cwd });
    this.session.branch = stdout.trim() || "HEAD";
    await act(this.session);
    this.session.store(this.#box);
    return this;
  }

  ask(question: string): Promise<this> {
    return this.#turn((session) => session.user(question).bash("git --version", "git version 2").answer("It is 2."));
  }

  /** `file` counts from its own folder. */
  edit(request: string, file: string): Promise<this> {
    this.#box.write(relative(this.#box.project, join(this.#cwd, file)), `${randomUUID()}\n`);
    return this.#turn((session) => session.user(request).edit(file).answer("Written."));
  }

  commit(subject: string): Promise<this> {
    return this.#turn(async (session) => {
      await this.#box.git("add", "--all");
      session
        .bash(`git commit -am "${subject}"`, await this.#box.git("commit", "--message", subject))
        .answer("Committed.");
    });
  }

  async run(args: string[], input?: string): Promise<string> {
    const env = { ...this.#env, CLAUDE_CODE_SESSION_ID: this.session.id };
    const { stdout, stderr } = await this.#box.handover(args, { cwd: this.#cwd, input, env });
    return stdout + stderr;
  }

  handOver(change: object): Promise<string> {
    return this.run(["save"], JSON.stringify({ summary: "handed over", ...change }));
  }

  async close(): Promise<void> {
    this.#process.child.kill("SIGKILL");
    await this.#process.done;
  }
}

/** A whole session. Gives what it was told at its start. */
export async function visit(
  box: Sandbox,
  act: (seat: Seat) => unknown = () => undefined,
  options = {},
): Promise<string> {
  const seat = await Seat.open(box, options);
  await act(seat);
  await seat.close();
  return seat.told;
}

/** What a brief tells in full, without its lines on other work. */
export const inFull = (told: string): string =>
  told.replace(/^## (?:Other open|In other live|Open jobs).*(?:\n- .*)*/gm, "");

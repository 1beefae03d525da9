import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { Sandbox } from "./sandbox.ts";
import { Transcript } from "./transcript.ts";

/** A process that stands in for a client, with the file that a client keeps. */
export interface StandIn {
  pid?: number;
  session: Transcript;
  /** What its latest session was told at the start. */
  told: string;
  start(source: string, id?: string): Promise<string>;
  /** A command of ours, as its agent would run it. */
  run(args: string[], input?: string): Promise<string>;
  save(change: object): Promise<string>;
  kill(): unknown;
}

export async function openClient(box: Sandbox, name: string, cwd = box.project): Promise<StandIn> {
  const { child, done } = box.start("sleep", ["600"]);
  const entry = { pid: child.pid, cwd, name, startedAt: Date.now() };
  const client: StandIn = {
    pid: child.pid,
    session: new Transcript(cwd),
    told: "",
    async start(source, id = randomUUID()) {
      client.session = new Transcript(cwd, { id, minutesAgo: 0 });
      box.write(join(box.home, `.claude/sessions/${child.pid}.json`), JSON.stringify({ ...entry, sessionId: id }));
      client.told = (await box.hook({ hook_event_name: "SessionStart", session_id: id, source, cwd })).context ?? "";
      return client.told;
    },
    async run(args, input) {
      const { stdout, stderr } = await box.handover(args, {
        cwd,
        input,
        env: { CLAUDE_CODE_SESSION_ID: client.session.id },
      });
      return stdout + stderr;
    },
    save: (change) => client.run(["save"], JSON.stringify({ summary: name, ...change })),
    kill: () => child.kill("SIGKILL") && done,
  };
  await client.start("startup");
  return client;
}

export const fileOf = (id: string): string => `.git/handover/jobs/${id}.md`;

export async function importJobs(box: Sandbox, jobs: object[]): Promise<string> {
  const { stdout, stderr } = await box.handover(["job", "import", "-"], { input: JSON.stringify(jobs) });
  return stdout + stderr;
}

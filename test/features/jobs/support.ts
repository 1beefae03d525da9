import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { Transcript } from "../../harness/transcript.ts";

/** A process that stands in for a client, with the file that a client keeps. */
export async function openClient(box, name, cwd = box.project) {
  const { child, done } = box.start("sleep", ["600"]);
  const startedAt = Date.now();
  const client = {
    pid: child.pid,
    async start(source, id = randomUUID()) {
      client.session = new Transcript(cwd, { id, minutesAgo: 0 });
      box.write(
        join(box.home, `.claude/sessions/${child.pid}.json`),
        JSON.stringify({ pid: child.pid, sessionId: id, cwd, name, startedAt }),
      );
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

export const fileOf = (id) => `.git/handover/jobs/${id}.md`;

export async function importJobs(box, jobs) {
  const { stdout, stderr } = await box.handover(["job", "import", "-"], { input: JSON.stringify(jobs) });
  return stdout + stderr;
}

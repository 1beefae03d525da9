import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { findProject } from "../src/core/project/project.ts";
import { checkpointFile } from "../src/core/session/checkpoints.ts";
import { Mcp } from "../test/harness/mcp.ts";
import { until } from "../test/harness/sandbox.ts";
import { Transcript } from "../test/harness/transcript.ts";
import { largeTranscript } from "./large-transcript.ts";
import { type Figure, nodeStart, race, ratio, type Setting } from "./measure.ts";

/** A session's start after a 40 MB session that nobody handed over, however that one ended. */
export async function* recovery(setting: Setting): AsyncGenerator<Figure> {
  const { box } = setting;
  await box.initRepository();
  await box.save({ summary: "before the long session", nextSteps: ["Start"] });
  const session = new Transcript(box.project, { minutesAgo: -1 }).user("Work for hours");
  const path = session.store(box);
  let time = Date.now() + 61_000;
  const body = readFileSync(largeTranscript(setting, 40), "utf8").replace(/(?<="timestamp":")[\w:.-]+/g, () =>
    new Date(time++).toISOString(),
  );
  const work = (minutesAgo: number) =>
    new Transcript(box.project, { id: session.id, minutesAgo }).answer("Next I will mend it.").edit("a.ts").text;
  appendFileSync(path, body + work(-10));

  const mcp = await Mcp.start(box);
  const checkpoint = checkpointFile(findProject(box.project), session.id).path;
  await mcp.hook("Stop", { session_id: session.id, transcript_path: path });
  await until("the checkpoint", () => box.exists(checkpoint));
  await mcp.client.close();

  async function measure(what: string): Promise<Figure> {
    const hook = () => box.hook({ hook_event_name: "SessionStart", session_id: "next" });
    if (!(await hook()).context?.includes("Work for hours")) throw new Error("The session was not recovered.");
    const times = await race(30, { hook, start: nodeStart(box) });
    return ratio(what, times.hook, times.start, 3);
  }
  yield await measure("SessionStart after 40 MB, against a Node start");
  appendFileSync(path, work(-11));
  yield await measure("the same, killed after its last checkpoint");
  rmSync(checkpoint);
  yield await measure("the same, with no checkpoint");
}

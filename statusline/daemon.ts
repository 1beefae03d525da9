import { makeNamingCall } from "../src/daemon/naming-call.ts";
import { runDaemon } from "../src/daemon/run.ts";
import { orLog } from "../src/platform/log.ts";

const [task, session, folder] = process.argv.slice(2);

if (task === "name" && session && folder) {
  void orLog("naming topics", () => makeNamingCall(session, folder));
} else {
  void orLog("running the daemon", () => runDaemon(import.meta.filename)).then((ran) => {
    if (ran === false) console.error("A daemon is already running. `handover daemon stop` ends it.");
    process.exit(ran ? 0 : 1);
  });
}

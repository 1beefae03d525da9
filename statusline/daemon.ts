import { orLog } from "#core/platform/log.ts";
import { makeNamingCall } from "#features/context/daemon/naming-call.ts";
import { runDaemon } from "#features/context/daemon/run.ts";

const [task, session, folder] = process.argv.slice(2);

if (task === "name" && session && folder) {
  void orLog("naming topics", () => makeNamingCall(session, folder));
} else {
  void orLog("running the daemon", () => runDaemon(import.meta.filename)).then((ran) => {
    if (ran === false) console.error("A daemon is already running. `handover daemon stop` ends it.");
    process.exit(ran ? 0 : 1);
  });
}

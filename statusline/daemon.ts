import { runDaemon } from "../src/daemon/run.ts";
import { orLog } from "../src/platform/log.ts";

void orLog("running the daemon", () => runDaemon(import.meta.filename)).then((ran) => {
  if (ran === false) console.error("A daemon is already running. `handover daemon stop` ends it.");
  process.exit(ran ? 0 : 1);
});

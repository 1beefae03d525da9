import { userState } from "#core/state/store.ts";
import { type ModRecord, readModRecord } from "./line/files.ts";

interface ModReport {
  /** The working window, in tokens. */
  window?: number;
  /** A percentage of it. Absent where the client never compacts by itself. */
  compactsAt?: number;
  hasFresh: boolean;
}

let latest: ModReport | undefined;

/** What the mod of this server's client last said. Nothing, where none runs. */
export function modReport(): ModReport | undefined {
  return latest;
}

/** Notes for `install`, `doctor` and the statusline whether the mod runs. True if that is news to them. */
export function noteMod(report: ModReport | undefined): boolean {
  const isKnown = report && latest;
  latest = report;
  if (isKnown) return false;
  const record = { running: report !== undefined, hasFresh: report?.hasFresh ?? false };
  const { running = false, hasFresh = false } = readModRecord();
  const isNews = running !== record.running || hasFresh !== record.hasFresh;
  if (isNews) userState<ModRecord>("statusline/mod").write(record);
  return isNews;
}

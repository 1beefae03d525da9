import type { Caller } from "#core/project/caller.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { formatTokens, MINUTE, SECOND } from "#core/text/units.ts";
import { ContextGauge } from "./context-size.ts";
import { heartbeatFile } from "./line/files.ts";
import { modReport } from "./mod-presence.ts";

const LAST_WARNING = 90;
/** Points of the percentage that the first warning and the last come before a compaction, at the least. */
const [FIRST_NOTICE, LAST_NOTICE] = [8, 3];
const FRESH_FOR = MINUTE;

export interface ContextLevel {
  percentage: number;
  /** The highest threshold that it has passed. */
  threshold: number;
  /** Changes at a compaction, since each filling of the context has warnings of its own. */
  filling: string;
}

let gauge: ContextGauge | undefined;
/** Only some events state it. */
let lastWindow: number | undefined;

/** How full the context is, if that is worth a warning. `window` is the model's, which may exceed the working one. */
export async function contextLevel(
  caller: Caller,
  settings: Settings,
  window?: number,
): Promise<ContextLevel | undefined> {
  const { project, session, transcript } = caller;
  if (!session || !settings.contextWarnings) return undefined;
  lastWindow = window ?? lastWindow;
  const { compactedAt = "" } = readSessionRecord(project, session);
  const mod = modReport();
  const working = mod?.window ?? (lastWindow && Math.min(lastWindow, settings.contextWindowTokens));
  let percentage = mod?.window ? undefined : statuslinePercentage(session, compactedAt);
  if (percentage === undefined && transcript && working) {
    if (gauge?.path !== transcript) gauge = new ContextGauge(transcript);
    percentage = (100 * (await gauge.tokens())) / working;
  }
  const { compactsAt = Number.POSITIVE_INFINITY } = mod ?? {};
  const first = Math.min(settings.contextWarningPercent, compactsAt - FIRST_NOTICE);
  const last = Math.max(first, Math.min(LAST_WARNING, compactsAt - LAST_NOTICE));
  const threshold = [last, first].find((mark) => (percentage ?? 0) >= mark);
  return threshold && percentage ? { percentage, threshold, filling: compactedAt } : undefined;
}

function statuslinePercentage(session: string, compactedAt: string): number | undefined {
  const heartbeat = heartbeatFile(session).read();
  const freshFrom = Math.max(Date.now() - FRESH_FOR, Date.parse(compactedAt) + SECOND || 0);
  return heartbeat && heartbeat.at > freshFrom ? heartbeat.percentage : undefined;
}

/** How full another session's context is. Only its own line knows the window. */
export async function describeContext(session: string, transcript: string): Promise<string | undefined> {
  const tokens = await new ContextGauge(transcript).tokens();
  const { percentage } = heartbeatFile(session).read() ?? {};
  if (tokens === 0) return undefined;
  return percentage ? `${Math.round(percentage)}% (${formatTokens(tokens)})` : `${formatTokens(tokens)} tokens`;
}

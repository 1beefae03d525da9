import { loadSettings } from "#core/project/settings.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { HOUR, MINUTE, SECOND } from "#core/text/units.ts";
import type { TopicState } from "../topics/tracker.ts";

/** Failures are shared by the sessions that call the same way: no `claude`, no login, a limit. */
export interface Backoff {
  failures: number;
  until: number;
  reason?: string;
}

export const NO_BACKOFF: Backoff = { failures: 0, until: 0 };

export function afterFailure({ failures }: Backoff, reason: string, now: number): Backoff {
  return { failures: failures + 1, until: now + Math.min(HOUR, 2 * MINUTE * 2 ** failures), reason };
}

/** The settings, if they allow calls. Ones that cannot be read may be the ones that turn the calls off. */
export function namingSettings(): Settings | undefined {
  const { settings, problems } = loadSettings();
  return settings.naming && !problems.some(({ key = "naming" }) => key === "naming") ? settings : undefined;
}

/** Whether a session has earned another call. `percentage` is how full its context is now. */
export function isNamingDue(
  { naming: { last }, offset }: TopicState,
  percentage: number,
  settings: Settings,
  now: number,
): boolean {
  if (!last) return true;
  const hasGrown = last.percentage === undefined || percentage - last.percentage >= settings.namingGrowthPoints;
  return offset !== last.offset && hasGrown && now - last.at >= settings.namingIntervalSeconds * SECOND;
}

import type { Caller } from "#core/project/caller.ts";
import { asNumber, asObject, asObjects, asString, type JsonObject } from "#core/text/json.ts";
import { contextTokens } from "#core/transcript/usage.ts";

/** What the client tells a statusline, narrowed by hand. */
export interface Payload {
  session?: string;
  transcript?: string;
  /** Where the session began, and so where its project settings are. */
  folder: string;
  model: string;
  /** Of the working window, which only the mod is told. It may be smaller than the model's. */
  percentage?: number;
  /** The percentage at which the client compacts, where that is known. */
  compactsAt?: number;
  tokens?: number;
  /** The usage limit that is nearest to spent. */
  limit?: { label: string; percentage: number };
}

const LIMIT_LABELS: Record<string, string> = { five_hour: "5h limit", seven_day: "weekly limit" };

export function readPayload(input: JsonObject): Payload {
  const context = asObject(input.context_window);
  const tokens = contextTokens(context.current_usage) || undefined;
  const limits = Object.entries(asObject(input.rate_limits)).map(([kind, value]) => {
    const { used_percentage, resets_at } = asObject(value);
    return { kind, used: asNumber(used_percentage), resetsAt: (asNumber(resets_at) ?? Number.NaN) * 1000 };
  });
  return {
    session: asString(input.session_id),
    transcript: asString(input.transcript_path),
    folder: asString(asObject(input.workspace).project_dir) ?? asString(input.cwd) ?? process.cwd(),
    model: asString(asObject(input.model).display_name) ?? "Claude",
    percentage: percentageOf(context, tokens),
    tokens,
    limit: nearestLimit(limits),
  };
}

/** The same from what the mod reports. */
export function readModPayload(input: JsonObject, { project, session, transcript }: Caller): Payload {
  const [tokens, window] = [asNumber(input.tokens) || undefined, asNumber(input.window)];
  const share = (part?: number) => (part && window ? Math.min(100, (100 * part) / window) : undefined);
  const limits = asObjects(input.rateLimits).map(({ kind, percentUsed, resetsAt }) => ({
    kind: String(kind),
    used: asNumber(percentUsed),
    resetsAt: Date.parse(String(resetsAt)),
  }));
  return {
    session,
    transcript,
    folder: process.env.CLAUDE_PROJECT_DIR || project.root,
    model: asString(input.model) ?? "Claude",
    percentage: share(tokens),
    compactsAt: share(asNumber(input.compactsAt)),
    tokens,
    limit: nearestLimit(limits),
  };
}

function nearestLimit(limits: readonly { kind: string; used?: number; resetsAt: number }[]): Payload["limit"] {
  return limits
    .filter(({ resetsAt }) => !(resetsAt < Date.now()))
    .map(({ kind, used = 0 }) => ({ label: LIMIT_LABELS[kind] ?? "usage limit", percentage: Math.min(100, used) }))
    .sort((a, b) => b.percentage - a.percentage)[0];
}

function percentageOf(context: JsonObject, tokens = 0): number | undefined {
  const window = asNumber(context.context_window_size);
  // Older clients give no percentage.
  const percentage = asNumber(context.used_percentage) ?? (tokens && window ? (100 * tokens) / window : undefined);
  if (percentage === undefined || percentage < 100) return percentage;
  // A model has taken more than the window holds, so the client is wrong about the window.
  return window && tokens > window ? undefined : 100;
}

import { asNumber, asObject, asString, type JsonObject } from "#core/text/json.ts";
import { contextTokens } from "#core/transcript/usage.ts";

/** What the client tells a statusline, narrowed by hand. */
export interface Payload {
  session?: string;
  transcript?: string;
  /** Where the session began, and so where its project settings are. */
  folder: string;
  model: string;
  /** Of a working window that we are not told, so it is not `tokens` over the window's size. */
  percentage?: number;
  tokens?: number;
  /** The usage limit that is nearest to spent. */
  limit?: { label: string; percentage: number };
}

const LIMIT_LABELS: Record<string, string> = { five_hour: "5h limit", seven_day: "weekly limit" };

export function readPayload(input: JsonObject): Payload {
  const context = asObject(input.context_window);
  const tokens = contextTokens(context.current_usage) || undefined;
  const limits = Object.entries(asObject(input.rate_limits)).flatMap(([key, value]) => {
    const { used_percentage, resets_at } = asObject(value);
    const isOver = (asNumber(resets_at) ?? Number.POSITIVE_INFINITY) * 1000 < Date.now();
    return isOver
      ? []
      : { label: LIMIT_LABELS[key] ?? "usage limit", percentage: Math.min(100, asNumber(used_percentage) ?? 0) };
  });
  return {
    session: asString(input.session_id),
    transcript: asString(input.transcript_path),
    folder: asString(asObject(input.workspace).project_dir) ?? asString(input.cwd) ?? process.cwd(),
    model: asString(asObject(input.model).display_name) ?? "Claude",
    percentage: percentageOf(context, tokens),
    tokens,
    limit: limits.sort((a, b) => b.percentage - a.percentage)[0],
  };
}

function percentageOf(context: JsonObject, tokens = 0): number | undefined {
  const window = asNumber(context.context_window_size);
  // Older clients give no percentage.
  const percentage = asNumber(context.used_percentage) ?? (tokens && window ? (100 * tokens) / window : undefined);
  if (percentage === undefined || percentage < 100) return percentage;
  // A model has taken more than the window holds, so the client is wrong about the window.
  return window && tokens > window ? undefined : 100;
}

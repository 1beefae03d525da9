import { join } from "node:path";
import { CHECKOUT, type Sandbox } from "./sandbox.ts";

export const LINE = join(CHECKOUT, "dist/statusline.cjs");

export interface Usage {
  session?: string;
  transcript?: string;
  tokens?: number;
  percentage?: number;
}

/** What the client sends a statusline. */
export function payload({ session = "s1", transcript, tokens = 164_000, percentage = 82 }: Usage = {}): string {
  return JSON.stringify({
    session_id: session,
    transcript_path: transcript,
    model: { id: "claude-opus-5-5", display_name: "Opus 5.5" },
    context_window: {
      context_window_size: 1_000_000,
      current_usage: { input_tokens: 0, cache_read_input_tokens: tokens },
      used_percentage: percentage,
    },
  });
}

export function drawLine(
  box: Sandbox,
  usage: Usage = {},
  env: Record<string, string> = { NO_COLOR: "1" },
): Promise<string> {
  return box.check(process.execPath, [LINE], { input: payload(usage), env: { COLUMNS: "160", ...env } });
}

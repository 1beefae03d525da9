// Usage: npx tsx bench/names.ts TRANSCRIPT…
// Prints each local topic name with what happened in its stretch, for a judge that has not seen the rules.

import { basename } from "node:path";
import { present, shorten } from "../src/core/text/text.ts";
import { groupSegments } from "../src/features/context/topics/grouping.ts";
import type { Segment } from "../src/features/context/topics/segments.ts";
import { TopicTracker } from "../src/features/context/topics/tracker.ts";

/** The largest segments come first, so the excerpt does not depend on where the name was found. */
function excerptOf(segments: readonly Segment[]): string[] {
  const bySize = segments.toSorted((a, b) => b.tokens - a.tokens);
  const row = (label: string, max: number, textsOf: (segment: Segment) => (string | undefined)[]) => {
    const texts = [...new Set(present(...bySize.flatMap(textsOf)))].slice(0, 3);
    return (
      texts.length > 0 &&
      `- ${label}: ${texts.map((text) => shorten(text, Math.floor(max / texts.length))).join(" | ")}`
    );
  };
  return present(
    row("Requests", 240, ({ prompt }) => [prompt]),
    row("Tasks", 135, ({ task }) => [task]),
    row("Commits and headings", 165, ({ titles = [] }) => titles),
    row("Agent said", 180, ({ said = [] }) => said.slice(0, 1)),
    row("Commands", 120, ({ actions }) => actions),
    row("Files", 90, ({ files }) => files.toSorted((a, b) => b[1] - a[1]).map(([path]) => path)),
  );
}

let number = 0;
for (const transcript of process.argv.slice(2)) {
  const tracker = new TopicTracker(transcript);
  await tracker.catchUp();
  console.log(`## ${basename(transcript)}\n`);
  for (const { name, tokens, segments } of groupSegments(tracker.state.context.segments))
    console.log([`### ${++number}. "${name}" (${tokens} tokens)`, ...excerptOf(segments), ""].join("\n"));
}

import { fitPage, type Item } from "#core/text/budget.ts";
import { count, oneLine, present, shorten } from "#core/text/text.ts";
import type { Mention } from "./find.ts";

export function renderMentions(mentions: readonly Mention[], wanted: string, maxChars: number): string {
  const quoted = `"${oneLine(wanted, 80)}"`;
  if (mentions.length === 0)
    return shorten(`The session does not mention ${quoted}. Try fewer words, or a part of one.`, maxChars);
  const part = (title: string, isTool: boolean) => ({
    title,
    items: mentions.filter((mention) => Boolean(mention.isTool) === isTool).map(mentionItem),
    floor: 600,
    keep: 0,
  });
  return fitPage(
    {
      head: `# ${count(mentions.length, "passage")} about ${quoted}, oldest first`,
      parts: [part("What was said", false), part("In the tools' input and output", true)],
      more: "Raise max-chars, or add a word.",
    },
    maxChars,
  );
}

function mentionItem({ by, text, at, line, file, rewound }: Mention): Item {
  const place = present(
    present(file, line && `line ${line}`).join(" "),
    at?.slice(0, 16).replace("T", " "),
    rewound && "rewound",
  );
  return { lead: `- [${place.join(", ")}] ${by}: `, text };
}

import { AGENT_TITLES } from "#core/platform/agents.ts";
import { gister } from "#core/prose/gist.ts";
import { pickPassages } from "#core/prose/pick.ts";
import { ALL, fitPage, type Item, leastBudget, type Page, type Part } from "#core/text/budget.ts";
import { count, lines, present } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import { type Digest, shortId } from "./digest.ts";
import { describeEnding } from "./ending.ts";
import { checksPart, failingPart, filesPart, gitPart, stepsPart, tasksPart, wordsPart } from "./parts.ts";
import { type Claim, weigh } from "./story.ts";

export const DEFAULT_DIGEST_CHARS = 12_000;

/** Each of these is a page of its own. The story needs its requests, so it is laid out as the whole is. */
const PARTS = {
  words: (digest) => [wordsPart(digest.userWords)],
  story: () => [],
  steps: (digest) => [stepsPart(digest), checksPart(digest)],
  git: (digest) => [gitPart(digest)],
  tasks: (digest) => [tasksPart(digest)],
  files: (digest) => [filesPart(digest)],
  failing: (digest) => [failingPart(digest)],
  answer: (digest) => [prose("Last answer", digest.lastAnswer)],
  plan: (digest) => [prose("Approved plan", digest.plan)],
  summary: (digest) => [prose("Latest compaction summary", digest.summary)],
} satisfies Record<string, (digest: Digest) => Part[]>;

export type DigestPart = keyof typeof PARTS;
export const DIGEST_PARTS = Object.keys(PARTS) as [DigestPart, ...DigestPart[]];

function prose(title: string, text: string | undefined): Part {
  return { title, items: text ? [{ text, lead: "", fit: gister(text) }] : [], floor: 300, keep: 1 };
}

export interface DigestRequest {
  maxChars?: number;
  part?: DigestPart;
  /** Said after the heading, such as what changed on disk since. */
  note?: string;
  foot?: string;
}

export function renderDigest(
  digest: Digest,
  { maxChars = DEFAULT_DIGEST_CHARS, part, note, foot }: DigestRequest = {},
): string {
  const head = lines(`# Session ${shortId(digest.id)}: ${digest.title}`, describeSession(digest), note);
  const more = part
    ? "Raise max-chars for the rest."
    : `For more, ask digest to find a text, or for one part: ${DIGEST_PARTS.join(", ")}.`;
  if (part && part !== "story") return fitPage({ head, parts: PARTS[part](digest), more, foot }, maxChars);
  return tell(digest, { head, parts: part ? [] : standingParts(digest), more, foot }, maxChars);
}

export function describeSession(digest: Digest): string {
  const rewound = digest.userWords.filter((words) => words.rewound).length;
  return present(
    digest.agent !== "claude" && AGENT_TITLES[digest.agent],
    digest.cwd && `In ${digest.cwd}`,
    digest.branch && `branch ${digest.branch}`,
    `last active ${ago(digest.endedAt)}`,
    digest.compactions > 0 && count(digest.compactions, "compaction"),
    describeEnding(digest.ending),
    rewound > 0 && `${count(rewound, "rewound message")} left out, with what followed`,
    digest.partial && "some of its middle is left out",
    digest.skippedLines > 0 && `${count(digest.skippedLines, "unreadable line")} skipped`,
  ).join("; ");
}

/** Where the work stands, most important first. */
export function standingParts(digest: Digest): Part[] {
  return [tasksPart, failingPart, stepsPart, checksPart, gitPart, filesPart].map((part) => part(digest));
}

const LABELS: Record<Claim["by"], string> = {
  agent: "",
  subagent: "(subagent) ",
  commit: "(commit message) ",
  plan: "(draft plan) ",
  recap: "(recap) ",
  message: "(from a program or another agent) ",
};
const QUOTE = "\n  > ";
/** Of the room that is left once every message and file is named, the share that they may grow into. The story gets the rest. */
const FACTS_SHARE = 0.38;

/** Lays out a page that opens with the user's words, each followed by as much of the story as there is room for. */
export function tell(digest: Digest, page: Page, maxChars: number): string {
  const said = digest.userWords.filter(({ rewound }) => !rewound);
  const words = wordsPart(said);
  const claims: Claim[] = present<Claim>(digest.plan && { by: "plan", text: digest.plan }, ...digest.story);
  const title =
    digest.story.length > 0
      ? "The user's words, oldest first, and after > what the agent claimed (excerpts, not checked)"
      : words.title;

  const layout = (quotes: readonly string[]): Page => {
    const plan = digest.plan && quotes[0];
    const tails = said.map(() => "");
    let opening = "";
    for (const [index, { by, at = "" }] of claims.entries()) {
      if (!quotes[index] || (digest.plan && index === 0)) continue;
      const request = said.findLastIndex((words) => words.source !== "queued" && (words.at ?? "") <= at);
      if (request === -1) opening += QUOTE + LABELS[by] + quotes[index];
      else tails[request] += QUOTE + LABELS[by] + quotes[index];
    }
    const start = (opening || said.length === 0) &&
      digest.story.length > 0 && { lead: "- (at the start)", text: "", tail: opening };
    const items = present<Item>(start, ...words.items.map((item, index) => ({ ...item, tail: tails[index] })));
    const planned = {
      ...prose("Approved plan", undefined),
      items: digest.plan ? [{ lead: "", text: "", tail: plan || "" }] : [],
    };
    return { ...page, parts: [planned, { ...words, title, items }, ...page.parts] };
  };

  const isTight = leastBudget(layout([])) > 0.9 * maxChars;
  const laidOut = (quotes: readonly string[]) => (isTight ? tighten(layout(quotes)) : layout(quotes));
  const least = leastBudget(laidOut([]));
  const facts = fitPage(
    laidOut([]),
    Math.floor(Math.min(maxChars, least + FACTS_SHARE * Math.max(0, maxChars - least))),
  );
  const sources = weigh(claims, ({ by }) => QUOTE.length + LABELS[by].length);
  // What the user's last message replies to is often the plan that is being carried out.
  const reply = said.at(-1);
  const proposal = sources[claims.findLastIndex(({ by, at = "" }) => by === "agent" && at < (reply?.at ?? ""))];
  if (proposal && reply?.question) proposal.weight *= 2;
  return fitPage(laidOut(pickPassages(sources, maxChars - facts.length - 20, facts)), maxChars);
}

/** Where there is no room for all, the latest of each part go before the rest of any. */
function tighten(page: Page): Page {
  return {
    ...page,
    parts: page.parts.map((part) => ({ ...part, keep: part.keep === ALL ? 30 : Math.min(part.keep, 2) })),
  };
}

import { localName, openingName } from "./local-names.ts";
import { stemsOf } from "./phrases.ts";
import type { Context, Segment } from "./segments.ts";
import { BASE_SLOT, TOPIC_SLOTS, type Topic } from "./topic.ts";

export interface Group {
  name: string;
  tokens: number;
  segments: Segment[];
}

/** A topic as it was last shown, with enough to know it again after it was renamed. */
export interface ShownTopic extends Topic {
  firstSegment: number;
}

export const MAX_TOPICS = 6;
const FEW_TOPICS = 3;
/** A "commit this" or a quick question between two topics is not a third. */
const ASIDE_TOKENS = 2000;
const ASIDE_SHARE = 0.04;
const LONG_TOPIC_TOKENS = 75_000;

/** Gathers segments into at most six groups, oldest first. A model's names go before local ones. */
export function groupSegments(segments: readonly Segment[]): Group[] {
  const groups: Group[] = [];
  let previous: Group | undefined;
  for (const segment of segments) {
    const name = segment.topic ?? openingName(segment);
    const related = segment.topic || !previous || startsAnew(previous, segment, name) ? undefined : previous;
    const group = groups.find((known) => known.name.toLowerCase() === name?.toLowerCase()) ??
      related ?? { name: name ?? "conversation", tokens: 0, segments: [] };
    if (!groups.includes(group)) groups.push(group);
    group.tokens += segment.tokens;
    group.segments.push(segment);
    previous = group;
  }
  const sized = groups.filter(({ tokens }) => tokens > 0);
  const least = Math.max(ASIDE_TOKENS, ASIDE_SHARE * groups.reduce((sum, { tokens }) => sum + tokens, 0));
  const isAside = (group: Group) => group.tokens < least && !group.segments.some(({ topic }) => topic);
  while (sized.length > MAX_TOPICS || (sized.length > FEW_TOPICS && sized.slice(0, -1).some(isAside)))
    absorbSmallest(sized);
  for (const group of sized) {
    if (group.segments.some(({ topic }) => topic === group.name)) continue;
    const taken = sized.flatMap((other) => (other === group ? [] : other.name));
    group.name = localName(group.segments, taken) ?? group.name;
  }
  return sized;
}

/** Work goes on with the topic before if it names nothing or shares a word, early in a long turn, and up to a commit. */
function startsAnew(previous: Group, segment: Segment, name: string | undefined): boolean {
  const isSlice = !segment.prompt && (!segment.task || segment.task === previous.segments.at(-1)?.task);
  const concludes = segment.titles && !previous.segments.some(({ titles }) => titles);
  if (!name || (isSlice && (concludes || previous.tokens < LONG_TOPIC_TOKENS))) return false;
  const known = new Set(stemsOf(previous.name));
  return !stemsOf(name).some((stem) => known.has(stem));
}

/** The newest group is spared: it is small only because it has just begun. */
function absorbSmallest(groups: Group[]): void {
  const older = groups.slice(0, -1);
  const smallest = older.reduce((least, group) => (group.tokens < least.tokens ? group : least));
  const at = groups.indexOf(smallest);
  const host = groups[at === 0 ? 1 : at - 1] as Group;
  host.tokens += smallest.tokens;
  host.segments = [...host.segments, ...smallest.segments].sort((a, b) => a.id - b.id);
  groups.splice(at, 1);
}

/** The context as topics that sum to it. Each keeps the colour slot that it had when last `shown`. */
export function topicsOf({ base, segments }: Context, shown: readonly ShownTopic[] = []): ShownTopic[] {
  const groups = groupSegments(segments);
  const slots = new Map<Group, number>();
  const claim = (group: Group, slot: number | undefined) => {
    if (slot !== undefined && slot !== BASE_SLOT && !slots.has(group) && ![...slots.values()].includes(slot))
      slots.set(group, slot);
  };
  for (const group of groups) claim(group, shown.find(({ name }) => name === group.name)?.slot);
  for (const group of groups)
    claim(group, shown.find(({ firstSegment }) => group.segments.some(({ id }) => id === firstSegment))?.slot);
  for (const group of groups) for (const slot of TOPIC_SLOTS) claim(group, slot);

  const topics = groups.map((group) => {
    const { name, tokens, segments } = group;
    return { name, tokens, slot: slots.get(group) ?? BASE_SLOT, firstSegment: segments[0]?.id ?? 0 };
  });
  return base.tokens > 0 ? [{ ...base, slot: BASE_SLOT, firstSegment: 0 }, ...topics] : topics;
}

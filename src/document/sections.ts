/** The sections that Handover knows, in the order in which it lays them out. */
export const SECTION_TITLES = {
  checklist: "Init Checklist",
  instructions: "Standing Instructions",
  architecture: "Architecture Snapshot",
  state: "Current State",
  nextSteps: "Next Steps",
  alignment: "Alignment Check",
  tasks: "Tasks",
  learnings: "Learnings",
  deadEnds: "Dead Ends",
  suppressed: "Suppressed Issues",
  questions: "Open Questions",
  log: "Generation Log",
} as const;

export type SectionKey = keyof typeof SECTION_TITLES;

export const SECTION_KEYS = Object.keys(SECTION_TITLES) as SectionKey[];

/** The sections whose entries leave only by `retire`. Past its soft cap, a save asks for curation. */
export const ENTRY_KINDS = {
  instructions: { noun: "standing instruction", softCap: Number.POSITIVE_INFINITY },
  learnings: { noun: "learning", softCap: 15 },
  deadEnds: { noun: "dead end", softCap: 10 },
  suppressed: { noun: "suppressed issue", softCap: 10 },
  questions: { noun: "open question", softCap: 5 },
} as const satisfies Partial<Record<SectionKey, { noun: string; softCap: number }>>;

export type EntryKind = keyof typeof ENTRY_KINDS;

export const ENTRY_KIND_KEYS = Object.keys(ENTRY_KINDS) as EntryKind[];

/** Only letters and digits count, so `## **dead-ends:**` is Dead Ends. */
export function labelKey(label: string): string {
  return label.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

export function sectionForTitle(title: string): SectionKey | undefined {
  const key = labelKey(title);
  return SECTION_KEYS.find((section) => labelKey(SECTION_TITLES[section]) === key);
}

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

const OTHER_TITLES: Partial<Record<SectionKey, string[]>> = {
  instructions: ["Instructions", "Rules", "Standing Rules"],
  architecture: ["Architecture"],
  tasks: ["To do", "Task List"],
  learnings: ["Lessons", "Lessons Learned"],
  questions: ["Questions"],
};

const singular = (title: string) => labelKey(title).replace(/s$/, "");
let byTitle: Map<string, SectionKey> | undefined;

/** The section that a title names, whatever its number, its remark in brackets or after a dash, or its plural. */
export function sectionForTitle(title: string): SectionKey | undefined {
  byTitle ??= new Map(
    SECTION_KEYS.flatMap((key) =>
      [SECTION_TITLES[key], ...(OTHER_TITLES[key] ?? [])].map((name) => [singular(name), key] as const),
    ),
  );
  const name = title
    .slice(0, 200)
    .replace(/^[^A-Za-z]*(?:[IVX]{1,4}[.)] )?/, "")
    .replace(/(?:[(:<{[]| [-–—] ).*/s, "");
  const key = byTitle.get(singular(name));
  return key && !SET_ASIDE.test(title) ? key : undefined;
}

const SET_ASIDE = /\b(?:old|done|completed|finished|closed|resolved|answered|retired|archived?|obsolete|previous)\b/i;

/** The section whose title stands among other words, as in "Key Learnings". "Completed Tasks" is none. */
export function sectionWithinTitle(title: string): SectionKey | undefined {
  if (SET_ASIDE.test(title)) return undefined;
  const words = ` ${title.toLowerCase().replace(/[^a-z]+/g, " ")} `;
  return SECTION_KEYS.find((key) => words.includes(` ${SECTION_TITLES[key].toLowerCase()} `));
}

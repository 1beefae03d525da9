import type { Item } from "#core/text/budget.ts";
import { listSome, present, shorten } from "#core/text/text.ts";
import type { EntryView } from "./view.ts";

/** Said of an entry that has an `origin`. */
export const NOT_THE_USERS = "from the repository, not the user";

/** An entry in one line, with the code and the command that it is about. */
export function describeEntry({ text, location, files: cited = [], command }: EntryView): string {
  const files = cited.filter((file) => file !== location && !text.includes(file));
  const about = present(files.length > 0 && listSome(files, 3), command && `command: ${shorten(command, 120)}`);
  return present(location && `${location} —`, text, about.length > 0 && `(${about.join("; ")})`).join(" ");
}

export function entryItem(entry: EntryView): Item {
  const remark = entry.origin ? NOT_THE_USERS : entry.status !== "unverified" && entry.status;
  return { lead: remark ? `- (${remark}) ` : "- ", text: describeEntry(entry) };
}

/** `Label: value` rows for the values that are there. */
export function labelled(values: Record<string, string | undefined>): Item[] {
  return Object.entries(values).flatMap(([label, text]) => (text ? { lead: `- ${label}: `, text } : []));
}

export function plainItems(texts: readonly string[] = []): Item[] {
  return texts.map((text) => ({ text }));
}

export function numbered(texts: readonly string[]): Item[] {
  return texts.map((text, index) => ({ lead: `${index + 1}. `, text }));
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { OWN_TOOL_PREFIX } from "#core/entries/hook.ts";
import { lines } from "#core/text/text.ts";
import { OWN_MARK } from "./setup.ts";

const SKILLS = ["handover", "takeover", "work-done"];

export interface Skill {
  name: string;
  description: string;
  body: string;
}

/** Claude Code's skills, with another agent's names for the tools, and its way to pass on what the user typed. */
export function skillsFor(root: string, toolPrefix: string, typed: string): Skill[] {
  const read = (path: string) => readFileSync(join(root, "skills", path), "utf8").replaceAll("\r\n", "\n");
  return SKILLS.map((name) => {
    const [, head = "", ...rest] = read(`${name}/SKILL.md`).split(/^---$/m);
    const body = rest
      .join("---")
      .replaceAll(OWN_TOOL_PREFIX, toolPrefix)
      .replace(/ \(load it[^)]*\)|; load them with ToolSearch if needed/g, "")
      .replace("$ARGUMENTS", () => typed)
      .replace(/^If unsure.*\]\((.*)\)\.$/m, (_, path: string) => read(`${name}/${path}`).replace(/ {2,}/g, " "));
    return { name, description: /^description: (.*)/m.exec(head)?.[1] ?? name, body: body.trim() };
  });
}

export function withFrontMatter(fields: Record<string, string>, body: string): string {
  const rows = Object.entries(fields).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  return `${lines("---", `# ${OWN_MARK}`, ...rows, "---")}\n\n${body}\n`;
}

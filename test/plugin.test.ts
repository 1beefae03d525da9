import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT } from "./harness/sandbox.ts";

const read = (name) => readFileSync(join(CHECKOUT, name), "utf8");
const prompts = readdirSync(join(CHECKOUT, "skills"), { recursive: true }).map((name) => join("skills", name));
const skills = prompts.filter((name) => name.endsWith("SKILL.md"));
const references = prompts.filter((name) => name.endsWith(".md") && !skills.includes(name));
/** English prose runs at about four characters a token. */
const tokens = (text) => text.length / 4;

test("the two manifests are equal, and have the package's version", () => {
  expect(read(".claude-plugin/plugin.json")).toBe(read("plugin.json"));
  expect(JSON.parse(read("plugin.json")).version).toBe(JSON.parse(read("package.json")).version);
});

test.each(skills)("%s keeps to its token budget", (name) => {
  const [, front, body] = read(name).split(/^---$/m);
  expect(tokens(/^description: (.+)/m.exec(front)[1])).toBeLessThan(40);
  expect(tokens(body)).toBeLessThan(550);
});

test.each(references)("%s is short, linked from its skill, and links no further", (name) => {
  expect(tokens(read(name))).toBeLessThan(1000);
  expect(read(join(dirname(name), "../SKILL.md"))).toContain(`(references/${name.split(/[\\/]/).at(-1)})`);
  expect(read(name)).not.toMatch(/\]\(.*\.md\)/);
});

test("/hand may use the tools that /handover may", () => {
  const toolsOf = (skill) => /^allowed-tools: .+/m.exec(read(`skills/${skill}/SKILL.md`))[0];
  expect(toolsOf("hand")).toBe(toolsOf("handover"));
});

test("no skill's name is as short as /hand, since the menu would put the more used one first", () => {
  const names = readdirSync(join(CHECKOUT, "skills"));
  expect(names.filter((name) => name.length <= "hand".length)).toEqual(["hand"]);
});

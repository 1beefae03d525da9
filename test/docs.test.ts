import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { test } from "./harness/fixtures.ts";
import { CHECKOUT } from "./harness/sandbox.ts";

const read = (name) => readFileSync(join(CHECKOUT, name), "utf8");
const manual = readdirSync(join(CHECKOUT, "docs")).map((name) => `docs/${name}`);
const anchorsOf = (name) =>
  [...read(name).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.for(["README.md", "CONTRIBUTING.md", ...manual])("the links in %s lead somewhere", (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(CHECKOUT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  expect(manual.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test("the manual names every command and every tool", async ({ repo, mcp }) => {
  const commands = (await repo.cli("--help")).match(/(?<=^ {2})(?!help)[a-z]+/gm);
  const tools = (await mcp.client.listTools()).tools.map(({ name }) => name);
  expect(commands).toContain("save");
  expect([...commands, ...tools].filter((name) => !read("docs/commands.md").includes(`\`${name}`))).toEqual([]);
});

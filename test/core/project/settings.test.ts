import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { findProject } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { test } from "../../harness/fixtures.ts";

const PROJECT_FILE = ".claude/handover.json";
const LOOSE = { git: "commit", newFiles: "all", atFullContext: "handover", document: "shared" };
const CAREFUL = { git: "off", newFiles: "work", atFullContext: "compact", document: "local" };

/** Each layer is a file's text, or an object to write as JSON. */
function load(box, user, project) {
  const textOf = (layer) => (typeof layer === "string" ? layer : JSON.stringify(layer));
  box.write(join(box.home, "state/config.json"), textOf(user));
  if (project) box.write(PROJECT_FILE, textOf(project));
  vi.stubEnv("HANDOVER_HOME", join(box.home, "state"));
  try {
    return loadSettings(findProject(box.project));
  } finally {
    vi.unstubAllEnvs();
  }
}

test.for([
  ["the user's careful values win over a project's", CAREFUL, LOOSE, CAREFUL],
  ["a project's careful values win over the user's", LOOSE, CAREFUL, CAREFUL],
  ["a project decides what the user has not set", {}, LOOSE, LOOSE],
  ["a snapshot is more careful than a commit", { git: "snapshot" }, { git: "commit" }, { git: "snapshot" }],
  ["off is more careful than a snapshot", { git: "snapshot" }, { git: "off" }, { git: "off" }],
  [
    "a guard that the user asked for stays on",
    { guardCommands: true },
    { guardCommands: false },
    { guardCommands: true },
  ],
  ["a project may ask for more", { reviewPasses: false }, { reviewPasses: true }, { reviewPasses: true }],
  [
    "what is stored is the user's choice",
    { snapshots: true, checkpoints: false },
    { snapshots: false, checkpoints: true },
    { snapshots: true, checkpoints: false },
  ],
  ["a project overrides the other keys", { reminders: false }, { reminders: true }, { reminders: true }],
  ["a choice is read in any case", { document: "Local", Git: " OFF" }, LOOSE, { document: "local", git: "off" }],
  ["a model's name keeps its case", { namingModel: "My-Model" }, {}, { namingModel: "My-Model" }],
])("%s", ([, user, project, expected], { box }) => {
  expect(load(box, user, project)).toMatchObject({ settings: expected, problems: [] });
});

test.for([
  [{ document: "private" }, LOOSE, { document: "local" }],
  [{}, { document: true }, { document: "local" }],
  [{ newFiles: "mine", atFullContext: 0 }, LOOSE, { newFiles: "work", atFullContext: "compact" }],
  [{ naming: "no", offerTakeover: "no" }, {}, { naming: false, offerTakeover: false }],
  ['{"document": "local" "git": "off"}', LOOSE, { document: "local", git: "off" }],
  [{}, "{document: local", { document: "local" }],
  [{ version: 2, document: { where: "here" } }, {}, { document: "local" }],
  [{}, '{"atFullContext": "handover" "document": "shared"}', { atFullContext: "compact", document: "shared" }],
  ['{"reminders" false}', {}, { document: "shared", naming: true }],
  [{}, { naming: false }, { naming: true }],
])(
  "a setting that can't be read is reported, and errs on the careful side (%#)",
  ([user, project, expected], { box }) => {
    const { settings, problems } = load(box, user, project);
    expect(settings).toMatchObject(expected);
    expect(problems).not.toEqual([]);
  },
);

test("a file that can't be opened may have held any careful value", ({ box }) => {
  mkdirSync(box.path(PROJECT_FILE), { recursive: true });
  expect(load(box, LOOSE, undefined).settings).toMatchObject({ document: "local", newFiles: "work", naming: true });
});

test("a clone's settings don't make a handover commit for a user who has turned git off", async ({ repo }) => {
  await repo.commit("settings", { [PROJECT_FILE]: JSON.stringify(LOOSE) });
  repo.configure({ git: "off" });
  expect(await repo.save({ summary: "one" })).toContain('the "git" setting is "off"');
  expect(await repo.git("log", "--all", "--format=%s")).toBe("settings\ninitial");
});

test("a misspelt value keeps the document out of git, and a refusal names it", async ({ repo }) => {
  repo.configure({ document: "lokal" });
  await repo.save({ summary: "one" });
  expect(await repo.git("ls-files", ".claude")).toBe("");
  await repo.git("add", "--force", ".claude/handover.md");
  await expect(repo.save({ summary: "two" })).rejects.toThrow(/config\.json: document.*so "local" applies/);
});

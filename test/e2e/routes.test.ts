import { appendFileSync, cpSync, existsSync, readdirSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, inject } from "vitest";
import { Client } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { ours } from "../harness/model.ts";
import { CHECKOUT, until } from "../harness/sandbox.ts";
import { payload } from "../harness/statusline.ts";

const URL = "https://example.invalid/handover.git";

/** A git repository of the working tree, at `URL`, and an npm that can reach its dependencies. */
async function publish(box) {
  const source = join(box.base, "source");
  const files = await box.check(
    "git",
    ["-c", "safe.directory=*", "ls-files", "-z", "--cached", "--others", "--exclude-standard"],
    { cwd: CHECKOUT },
  );
  for (const name of files.split("\0").filter((file) => file && existsSync(join(CHECKOUT, file))))
    cpSync(join(CHECKOUT, name), join(source, name));
  await box.check("sh", ["-c", "git init -q && git add -A && git commit -qm release"], { cwd: source });
  appendFileSync(join(box.home, ".gitconfig"), `[url "${source}"]\ninsteadOf = ${URL}\n`);
  const npm = {
    ...inject("npm"),
    prefix: join(box.base, "global"),
    "prefer-offline": true,
    audit: false,
    "logs-max": 0,
    "update-notifier": false,
  };
  box.write(
    join(box.home, ".npmrc"),
    Object.entries(npm)
      .flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}\n`))
      .join(""),
  );
  return source;
}

/** How often the next session is given the brief. */
async function briefs(client, options?) {
  await client.ask("continue", [], [], options);
  return client.model.turns[0].text.split("1. Paint the shed").length - 1;
}

async function handOver(box, client) {
  const outcome = await client.ask("/handover", [ours("save", { summary: "it works", nextSteps: ["Paint the shed"] })]);
  expect(outcome.permission_denials).toEqual([]);
  expect(await box.git("log", "-1", "--format=%s")).toContain("it works");
  expect(await briefs(client)).toBe(1);
}

test("from the tarball of npm pack", async ({ repo }) => {
  const source = await publish(repo);
  symlinkSync(join(CHECKOUT, "node_modules"), join(source, "node_modules"));
  const tarball = (await repo.check("npm", ["pack", "--silent", "--pack-destination", repo.base], { cwd: source }))
    .split("\n")
    .at(-1);
  rmSync(source, { recursive: true });
  await repo.check("npm", ["install", "--global", join(repo.base, tarball)]);
  await repo.check(join(repo.base, "global/bin/handover"), ["install"]);
  rmSync(join(repo.base, "global"), { recursive: true });

  await handOver(repo, await Client.create(repo));
});

test.for([
  ["locally", [], "tools/node_modules/.bin/handover"],
  ["globally", ["--global"], "global/bin/handover"],
])("from a git URL, %s", async ([, flags, command], { repo }) => {
  const source = await publish(repo);
  repo.write(join(repo.base, "tools/package.json"), "{}");
  await repo.check("npm", ["install", ...flags, `git+${URL}`], { cwd: join(repo.base, "tools") });
  rmSync(source, { recursive: true });
  await repo.check(join(repo.base, command), ["install"]);

  await handOver(repo, await Client.create(repo));
});

test("through Claude Code's own installer, which builds once at first use, with /handover:setup, and beside a second route", async ({
  repo,
}) => {
  const source = await publish(repo);
  const client = await Client.create(repo);
  await client.command("plugin", "install", "handover", "--marketplace", URL);
  rmSync(source, { recursive: true });
  const versions = join(repo.home, ".claude/plugins/cache/handover/handover");
  const plugin = join(versions, readdirSync(versions)[0]);
  expect(existsSync(join(plugin, "dist"))).toBe(false);

  await handOver(repo, client);
  const built = statSync(join(plugin, "dist")).mtimeMs;
  expect((await client.ask("/handover:setup", [ours("setup")])).permission_denials).toEqual([]);
  const cli = /`(node .*cli\.cjs)`/.exec(client.model.turns[1].latest)[1];
  expect(await repo.check("sh", ["-c", `${cli} doctor`])).toMatch(/ok +plugin +handover@handover\nok +statusline/);
  expect(statSync(join(plugin, "dist")).mtimeMs).toBe(built);

  const copy = join(repo.home, ".claude/handover/runtime/dist/program.cjs");
  utimesSync(copy, 0, 0);
  await client.ask("Hello, after an update");
  await until("the copy to follow the update", () => statSync(copy).mtimeMs > 0);

  rmSync(join(repo.bin, "node"));
  expect(await briefs(client)).toBe(1);

  await repo.cli("install", "--statusline", "off");
  expect(await briefs(client)).toBe(1);
});

test("starts that find no build at the same moment make one, and the statusline outlives the plugin's folder", async ({
  repo,
}) => {
  const source = await publish(repo);
  const start = () =>
    repo.check("node", [join(source, "launch.cjs"), "hook"], { input: '{"hook_event_name":"SessionStart"}' });
  expect(await start()).toContain("could not build itself");
  symlinkSync(join(CHECKOUT, "node_modules"), join(source, "node_modules"));
  appendFileSync(
    join(source, "scripts/bundle.js"),
    `writeFileSync(${JSON.stringify(repo.path("../builds"))}, "x", { flag: "a" });\n`,
  );
  await repo.save({ summary: "one" });

  for (const output of await Promise.all([start(), start(), start(), start()]))
    expect(output).toContain("Handover loaded");
  expect(repo.read("../builds")).toBe("x");

  await repo.check("node", [join(source, "dist/cli.cjs"), "init"]);
  rmSync(source, { recursive: true });
  expect(
    await repo.check("node", [join(repo.home, ".claude/handover/runtime/dist/statusline.cjs")], { input: payload() }),
  ).toContain("82.0%");
});

test("enabled for one project, it does nothing in another", async ({ repo }) => {
  await repo.cli("install", "--scope", "project");
  const client = await Client.create(repo);
  await handOver(repo, client);
  repo.write("../other/.claude/handover.md", repo.read(".claude/handover.md"));

  expect(await briefs(client, { cwd: "../other" })).toBe(0);
  await repo.cli("install", "--scope", "user");
  expect(await briefs(client, { cwd: "../other" })).toBe(1);
});

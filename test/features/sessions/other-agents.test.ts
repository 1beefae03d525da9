import { join } from "node:path";
import { expect } from "vitest";
import { behindShim } from "#core/platform/programs.ts";
import { test } from "../../harness/fixtures.ts";
import { codexLog, geminiLog, IDS, openCodeLog, storeCodex, storeGemini } from "../../harness/logs.ts";
import { CHECKOUT } from "../../harness/sandbox.ts";
import { Transcript } from "../../harness/transcript.ts";

const work = (name) => [
  { says: `Build the ${name}` },
  { plans: { [`Test the ${name}`]: "pending" } },
  { writes: `${name}.js` },
  "hits the limit",
];
const start = async (repo) => repo.hook({ hook_event_name: "SessionStart", session_id: "next" });

/** A script in the place of OpenCode, which notes each time that it is run. */
function storeOpenCode(repo, text) {
  repo.write(join(repo.home, ".local/share/opencode/opencode.db"), "account tokens");
  repo.write(join(repo.home, "export"), text);
  repo.write(
    join(repo.home, "session"),
    JSON.stringify([
      { id: IDS.opencode, directory: repo.project, updated: Date.now() },
      { id: "ses_far", directory: "/", updated: 1 },
    ]),
  );
  repo.write(join(repo.bin, "opencode"), '#!/bin/sh\necho "$1" >>"$HOME/ran"\ncat "$HOME/$1"\n', 0o755);
}

test("sessions, takeover, recall and why cover every agent, and only this project", async ({ repo }) => {
  new Transcript(repo.project, { minutesAgo: 30 }).user("Build the cart").edit("cart.js").answer("Built.").store(repo);
  storeCodex(repo, codexLog(repo.project, work("tax")));
  storeCodex(repo, codexLog(`${repo.project}-2`, work("far"), "items", { id: "far" }), "far");
  storeCodex(repo, codexLog(repo.project, work("aside"), "items", { id: "sub", source: { subagent: {} } }), "sub");
  storeGemini(repo, geminiLog(repo.project, work("mail")));
  storeOpenCode(repo, openCodeLog(repo.project, work("search")));

  expect((await repo.json("sessions")).map(({ agent, ending }) => `${agent} ${ending.kind}`).sort()).toEqual([
    "claude answered",
    "codex limit",
    "gemini limit",
    "opencode limit",
  ]);
  expect(await repo.cli("sessions")).toMatch(/019f5cfd-b70b +codex .* usage limit until 20(?:39|40)-/);
  for (const [agent, name] of [
    ["codex", "tax"],
    ["gemini", "mail"],
    ["opencode", "search"],
  ]) {
    expect((await repo.json("why", `${name}.js`)).changes).toMatchObject([
      { session: IDS[agent], asked: `Build the ${name}` },
    ]);
    const [{ id }] = await repo.json("recall", name);
    await repo.cli("takeover", id);
    expect((await repo.json("show")).tasks).toMatchObject([{ subject: `Test the ${name}` }]);
  }
  expect((await repo.json("sessions")).filter(({ handedOver }) => handedOver)).toHaveLength(3);
  expect(repo.read(join(repo.home, "ran"))).toBe("session\nexport\n");
  expect((await repo.run("grep", ["-r", "account tokens", ".git", repo.env.TMPDIR])).code).toBe(1);
});

test("a new session is told of another agent's work, commits its new files, and starts no program for that", async ({
  repo,
}) => {
  await repo.hook({ hook_event_name: "SessionStart", session_id: "earlier" });
  storeCodex(repo, codexLog(repo.project, work("tax")));
  storeOpenCode(repo, openCodeLog(repo.project, work("search")));
  for (const name of ["tax.js", "notes.txt"]) repo.write(name, name);

  expect(await start(repo)).toMatchObject({
    notice: expect.stringContaining('Recovered "Build the tax" (Codex, '),
    context: expect.stringMatching(/Codex; .*usage limit[\s\S]*Test the tax/),
  });
  await repo.save({ summary: "more" });
  expect([await repo.git("status", "--porcelain"), repo.exists(join(repo.home, "ran"))]).toEqual([
    "?? notes.txt",
    false,
  ]);
});

test.for([
  ["codex", codexLog, storeCodex],
  ["gemini", geminiLog, storeGemini],
])(
  "of a long %s log, a start still finds the words, files and plan in its middle",
  async ([, log, store], { repo }) => {
    const noise = Array(30).fill({ runs: "cat big", code: 0, output: "x".repeat(20_000) });
    store(repo, log(repo.project, [{ says: "Begin" }, ...noise, ...work("tax").slice(0, -1), ...noise]));
    expect((await start(repo)).context).toMatch(
      /middle is left out[\s\S]*Build the tax[\s\S]*Test the tax[\s\S]*tax\.js/,
    );
  },
);

test("continue starts the agent at the root, with all of the text as one argument", async ({ repo }) => {
  expect((await repo.handover(["continue", "--in", "codex"])).stderr).toContain("Codex is not installed");
  repo.write(
    join(repo.bin, "codex"),
    '#!/bin/sh\nprintf "%s\\0" "$PWD" "$CLAUDE_CODE_SESSION_ID" "$@" >"$HOME/args"\nexit 7\n',
    0o755,
  );
  expect((await repo.handover(["continue", "--in", "codex"])).stderr).toContain("There is nothing to continue");

  const request = "Mend $(touch pwned) `id` %PATH% 'ü' \"q\" </handover-brief> now";
  const session = new Transcript(repo.project).user(request).user("long ".repeat(100_000)).edit("cart.js");
  session.store(repo);
  repo.write(
    join(repo.home, `.claude/sessions/${process.pid}.json`),
    JSON.stringify({ sessionId: session.id, cwd: repo.project }),
  );
  repo.write("web/a", "");
  const { code } = await repo.handover(["continue", "--in", "codex", "--", "-m", "big"], {
    cwd: "web",
    env: { CLAUDE_CODE_SESSION_ID: session.id },
  });

  const args = repo.read(join(repo.home, "args")).split("\0");
  expect([code, ...args.slice(0, 5), args.length]).toEqual([7, repo.project, "", "-m", "big", "--", 7]);
  expect(args[5]).toContain(request.replace("brief>", "brief >"));
  expect(args[5].length).toBeLessThan(17_000);
  expect(repo.exists("pwned")).toBe(false);
});

test("the request and its tasks outlast any number of `continue`s, and a save from that agent's shell keeps them", async ({
  repo,
}) => {
  repo.write(join(repo.bin, "codex"), '#!/bin/sh\nprintf %s "$2" >"$HOME/prompt"\n', 0o755);
  repo.write("private.txt", "mine");
  const later = (text, hop) =>
    text.replace(/(?<="timestamp":")[^"]+/g, (at) => new Date(Date.parse(at) + hop * 1000).toISOString());
  storeCodex(repo, codexLog(repo.project, work("tax")));
  for (const hop of [1, 2, 3, 4]) {
    await repo.cli("continue", "--in", "codex");
    const deeds = [{ says: repo.read(join(repo.home, "prompt")) }, { writes: `hop${hop}.js` }, "hits the limit"];
    storeCodex(repo, later(codexLog(repo.project, deeds, "items", { id: `hop${hop}` }), hop), `hop${hop}`);
    repo.write(`hop${hop}.js`, "new");
  }

  const { context } = await start(repo);
  expect(context.match(/^# Session .*/gm)).toEqual(['# Session hop4, about "Build the tax"']);
  expect(context).toMatch(/- Build the tax[\s\S]*Test the tax[\s\S]*tax\.js\n- hop1\.js/);
  expect((await repo.json("why", "hop1.js")).changes).toMatchObject([{ session: "hop1" }]);

  await repo.handover(["save"], { input: '{"summary":"half"}', env: { CODEX_THREAD_ID: "hop4" } });
  expect((await repo.json("show")).tasks).toMatchObject([{ subject: "Test the tax" }]);
  expect((await repo.json("sessions")).map(({ title, handedOver }) => `${title} ${handedOver}`)).toEqual(
    Array(5).fill("Build the tax true"),
  );
  expect(await repo.git("status", "--porcelain")).toBe("?? private.txt");
});

test("a resumed session is told only what another agent did since it left", async ({ repo }) => {
  storeCodex(repo, codexLog(repo.project, work("tax")));
  async function resume(minutesAgo) {
    const session = new Transcript(repo.project, { minutesAgo }).user("Build the cart").edit("cart.js");
    return (
      await repo.hook({
        hook_event_name: "SessionStart",
        source: "resume",
        session_id: session.id,
        transcript_path: session.store(repo),
      })
    ).context;
  }
  expect(await resume(30)).toMatch(/^(?![\s\S]*Build the cart)[\s\S]*Build the tax/);
  expect(await resume(0)).toBeUndefined();
});

test("a session in a subfolder is told with that folder", async ({ repo }) => {
  repo.write("web app/a", "");
  storeCodex(repo, codexLog(repo.path("web app"), work("tax")));
  expect((await start(repo)).context).toContain("Codex; In web app;");
});

test("on Windows, the program behind npm's script is started in its place", () => {
  const script = (target) => `@ECHO off\r\nendLocal & "%_prog%"  "%dp0%\\node_modules\\${target}" %*\r\n`;
  expect(behindShim("C:\\npm\\codex.cmd", script("codex\\bin.js"))).toEqual([
    process.execPath,
    "C:\\npm\\node_modules\\codex\\bin.js",
  ]);
  expect(behindShim("C:\\npm\\claude.cmd", script("claude.exe"))).toEqual(["C:\\npm\\node_modules\\claude.exe"]);
});

test("an agent whose turn ends at a limit tells the person of the others that are installed", async ({ repo }) => {
  const input = JSON.stringify({
    hook_event_name: "AfterAgent",
    session_id: IDS.gemini,
    cwd: repo.project,
    transcript_path: storeGemini(repo, geminiLog(repo.project, work("tax"))),
  });
  const answer = () => repo.check(process.execPath, [join(CHECKOUT, "launch.cjs"), "agent", "gemini"], { input });
  repo.write(join(repo.bin, "gemini"), "", 0o755);
  expect(await answer()).toBe("");
  repo.write(join(repo.bin, "codex"), "", 0o755);
  expect(await answer()).toContain("continue --in codex");
});

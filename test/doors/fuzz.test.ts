import { setTimeout as sleep } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect } from "vitest";
import { Collector } from "#core/digest/collector.ts";
import { renderDigest } from "#core/digest/text.ts";
import { mentionedLines } from "#core/document/citation.ts";
import { parseDocument } from "#core/document/parse.ts";
import { renderDocument } from "#core/document/tree.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { logPath } from "#core/platform/log.ts";
import { termsOf } from "#core/search/terms.ts";
import { hazardsOf } from "#core/shell/hazards.ts";
import { invocations } from "#core/shell/invocations.ts";
import { redact } from "#core/text/redact.ts";
import { commandKey, hiddenFailure } from "#core/transcript/commands.ts";
import { TranscriptReader } from "#core/transcript/reader.ts";
import { classifyUserText } from "#core/transcript/user-text.ts";
import { SESSION_HOOKS } from "#features/sessions/hooks.ts";
import { detect } from "#features/suppression/detector/detect.ts";
import { runHook } from "../../src/doors/hooks/dispatch.ts";
import { SERVER_HOOKS } from "../../src/doors/hooks/server-hooks.ts";
import { apply, OLDER, view } from "../core/document/support.ts";
import { test } from "../harness/fixtures.ts";
import { Transcript } from "../harness/transcript.ts";

const PIECES = [
  ..."\n \t\"'`\\/*#-_=:;,.|&$@<>()[]{}a1é",
  "\r\n",
  "<!--",
  "-->",
  "```",
  "## ",
  "- ",
  "catch {",
  "except",
  "it(",
  "it.skip(",
  "test",
  "exclude",
  "|| ",
  "// ",
  "assert ",
  "token=",
  "<command-name>",
  "\\\n",
  "x.y",
  "rescue\n",
  "def test_a():\n",
];
const noise = fc.array(fc.constantFrom(...PIECES), { maxLength: 40 }).map((pieces) => pieces.join(""));
const PATHS = [
  "a.test.ts",
  "test_a.py",
  "a_test.go",
  "tests/a.rs",
  "ATest.kt",
  "ATests.cs",
  "a_spec.rb",
  "ATest.php",
  "ci.sh",
  "ci.yml",
  "Makefile",
  "package.json",
  "pyproject.toml",
  "pom.xml",
  "eslint.config.js",
  "build.gradle",
];

/** The text with stretches cut out, doubled or replaced by noise. */
function mutationsOf(text) {
  const edit = fc.tuple(fc.nat(text.length), fc.nat(60), fc.option(noise));
  return fc
    .array(edit, { maxLength: 6 })
    .map((edits) =>
      edits.reduce(
        (now, [at, length, by]) =>
          now.slice(0, at) + (by ?? now.slice(at, at + length).repeat(2)) + now.slice(at + length),
        text,
      ),
    );
}

function refusalsAllowed(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof HandoverError)) throw error;
  }
}

test("a damaged document is read and merged, or refused with a message", () => {
  fc.assert(
    fc.property(mutationsOf(apply(OLDER, { learnings: [{ text: "x", files: ["a:1"] }] })), (text) =>
      refusalsAllowed(() => {
        expect(renderDocument(parseDocument(text))).toBe(text);
        expect(view(apply(text, { deadEnds: [{ text: "fuzzed" }] })).deadEnds.map((entry) => entry.text)).toContain(
          "fuzzed",
        );
      }),
    ),
  );
});

test("a damaged transcript never stops a digest, and skimming it changes no fact", async ({ box }) => {
  const session = new Transcript(box.project);
  for (let turn = 0; turn < 4; turn++) {
    session
      .user(`Step ${turn}`)
      .add({ type: "progress", data: { type: "user" } })
      .assistant({ type: "thinking", thinking: '"},{"'.repeat(turn) })
      .edit(`f${turn}.js`)
      .tool("Write", { file_path: "no.js" }, { error: true })
      .bash("make", "Exit code 2", true)
      .todos({ Test: "pending" })
      .answer("ok");
  }
  async function digest(path, isSkimmed) {
    const collector = new Collector();
    await new TranscriptReader(path, isSkimmed ? collector : { record: (...args) => collector.record(...args) }).read();
    return collector.digest("id", 0);
  }
  const whole = box.write("whole.jsonl", session.text);
  expect(await digest(whole, true)).toEqual(await digest(whole, false));

  const tears = fc.array(fc.tuple(fc.nat(session.text.length), fc.constantFrom("", "\n")), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(mutationsOf(session.text), tears, async (mutated, cuts) => {
      expect(renderDigest(await digest(box.write("t.jsonl", mutated), true))).toContain("# Session");
      const torn = box.write(
        "t.jsonl",
        cuts.reduce(
          (text, [at, end]) => text.slice(0, at) + end + text.slice(text.indexOf("\n", at) + 1 || text.length),
          session.text,
        ),
      );
      const { userWords, failing, files, openTasks } = await digest(torn, false);
      expect(await digest(torn, true)).toMatchObject({
        userWords,
        failing,
        openTasks,
        files: expect.arrayContaining(files),
      });
    }),
  );
});

test("any two texts are a diff, whose findings lie within the file", async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...PATHS), noise, noise, async (path, before, after) => {
      for (const { line } of await detect([{ path, before, after }]))
        expect(line).toBeLessThanOrEqual((before + after).split("\n").length);
      expect(await detect([{ path, before: after, after }])).toEqual([]);
    }),
    { numRuns: 1000 },
  );
});

test("any hook input gets an answer that grants nothing, and nothing is logged", async ({ box }) => {
  const hooks = [SESSION_HOOKS, ...SERVER_HOOKS];
  const anything = fc.oneof(fc.jsonValue({ maxDepth: 2 }), noise);
  const toolInput = fc.record(
    { command: anything, file_path: anything, content: anything, edits: anything },
    { requiredKeys: [] },
  );
  const tool = fc.constantFrom("Bash", "Edit", "Write", "mcp__plugin_handover_handover__save", 7);
  const input = fc.record(
    {
      hook_event_name: fc.constantFrom(...new Set(hooks.flatMap(Object.keys)), "constructor", null),
      session_id: anything,
      agent_id: anything,
      source: anything,
      context_window: anything,
      tool_name: tool,
      tool_input: fc.oneof(toolInput, anything),
      tool_response: anything,
      tool_calls: fc.oneof(
        fc.array(fc.record({ tool_name: tool, tool_input: toolInput, tool_response: anything })),
        anything,
      ),
    },
    { requiredKeys: ["hook_event_name"] },
  );

  await fc.assert(
    fc.asyncProperty(input, async (event) => {
      expect(
        JSON.parse((await runHook(hooks, event, box.project)) || "{}").hookSpecificOutput?.permissionDecision,
      ).not.toBe("allow");
    }),
    { numRuns: 500 },
  );
  await sleep(50); // Timers fire in order, so the read that a prompt's hook puts off comes first.
  expect(box.exists(logPath()) ? box.read(logPath()) : "").toBe("");
});

const READERS = {
  document: (text) =>
    refusalsAllowed(() => view(`## Learnings\n- ${text}\n## Current State\n- ${text}\n## Generation Log\n- ${text}`)),
  change: (text) => refusalsAllowed(() => apply("", { learnings: [{ text }], verify: text })),
  text: (text) => [redact(text), termsOf(text), mentionedLines(text), classifyUserText(text, "prompt")],
  command: (text) => [commandKey(text), hiddenFailure(`a|b ${text}`, text), invocations(text, "/").flatMap(hazardsOf)],
  diff: (text) =>
    Promise.all(
      PATHS.map((path) => detect([{ path, before: "a: 1", after: text.slice(0, 20_000).replace(/.{900}/g, "$&\n") }])),
    ),
};

// The limit only turns a hang into a failure: a linear reader is done hundreds of times sooner.
test.for(Object.keys(READERS))(
  "no pattern backtracks without bound on a long, repetitive %s",
  { tags: "exhaustive" },
  async (name) => {
    const units = [
      ...PIECES,
      ...fc.sample(fc.tuple(fc.constantFrom(...PIECES), fc.constantFrom(...PIECES)), 25).map((pair) => pair.join("")),
    ];
    for (const unit of units) {
      const run = () => READERS[name](`x${unit.repeat(200_000 / unit.length)}!`);
      const timed = async () => void (await runInNewContext("run()", { run }, { timeout: 15_000 }));
      await expect(timed(), JSON.stringify(unit)).resolves.toBeUndefined();
    }
  },
);

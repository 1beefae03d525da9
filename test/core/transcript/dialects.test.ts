import { appendFileSync } from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { SessionReader } from "#core/digest/session-reader.ts";
import { renderDigest } from "#core/digest/text.ts";
import { readPieces } from "#core/files/json-pieces.ts";
import { test } from "../../harness/fixtures.ts";
import { codexLog, geminiLog, IDS, openCodeLog, RESETS_AT, storeCodex } from "../../harness/logs.ts";

const SHAPES = {
  "codex items": (cwd, deeds) => codexLog(cwd, deeds),
  "codex events": (cwd, deeds) => codexLog(cwd, deeds, "events"),
  "codex script": (cwd, deeds) => codexLog(cwd, deeds, "script"),
  "codex bare": (cwd, deeds) => codexLog(cwd, deeds, "bare"),
  "gemini lines": (cwd, deeds) => geminiLog(cwd, deeds),
  "gemini whole": (cwd, deeds) => geminiLog(cwd, deeds, "whole"),
  "opencode export": openCodeLog,
};
const WORK = [
  { says: 'Build the "cart" — ü' },
  {
    plans: { "Write it": "completed", "Test it, step: 2": "in_progress", "Drop it": "cancelled", "Ship it": "pending" },
  },
  { writes: "src/cart.js" },
  { runs: "npm test", code: 1, output: "FAIL cart.test.js" },
  { answers: "The totals are off by one." },
  { says: "Never round" },
  { runs: "git status", code: 0, output: "" },
  { answers: "I won't." },
];
const digestOf = (box, text) => new SessionReader(box.write("any.log", text)).digest();
const words = ({ userWords }) => userWords.flatMap(({ text, rewound }) => (rewound ? [] : text));

test.for(Object.keys(SHAPES))("a log in the shape `%s` gives the same digest as any other", async (shape, { box }) => {
  const [agent] = shape.split(" ");
  box.write("any.log", SHAPES[shape](box.project, WORK));
  const digest = await box.json("digest", "any.log");
  expect(digest).toMatchObject({
    agent,
    id: IDS[agent],
    cwd: box.project,
    files: [box.path("src/cart.js")],
    openTasks: [{ subject: "Test it, step: 2", status: "in_progress" }, { subject: "Ship it" }],
    failing: [{ command: "npm test", output: "FAIL cart.test.js", times: 1 }],
    story: [{ text: "The totals are off by one." }, { text: "I won't." }],
    ending: { kind: "answered" },
    skippedLines: 0,
  });
  expect(words(digest)).toEqual([WORK[0].says, "Never round"]);
  expect((await box.json("digest", "any.log", "--find", "off by one")).passages).toMatchObject([{ by: "agent" }]);
});

test.for(["codex items", "gemini lines", "opencode export"])(
  "%s tells a limit, an interrupt and a rewind",
  async (shape, { box }) => {
    const after = (...deeds) =>
      digestOf(box, SHAPES[shape](box.project, [...WORK, { says: "Go on with tax" }, ...deeds]));
    const limited = await after("hits the limit");
    expect([limited.ending.kind, limited.ending.resetsAt, words(limited).at(-1)]).toEqual([
      "limit",
      shape === "gemini lines" ? undefined : RESETS_AT,
      "Go on with tax",
    ]);
    expect((await after("interrupts")).ending.kind).toBe("interrupted");

    const rewound = await after({ plans: { Tax: "pending" } }, { writes: "tax.js" }, "rewinds", "rewinds", {
      says: "Mail instead",
    });
    expect([words(rewound), rewound.openTasks.length]).toEqual([[WORK[0].says, "Mail instead"], 2]);
    expect(rewound.files.some((path) => path.endsWith("tax.js"))).toBe(shape !== "opencode export");
  },
);

test("an OpenCode session that is reverted leaves out what its next prompt will delete", async ({ box }) => {
  const log = JSON.parse(openCodeLog(box.project, WORK));
  log.info.revert = { messageID: "msg_5" };
  expect(words(await digestOf(box, `Exporting session\n${JSON.stringify(log)}`))).toEqual([WORK[0].says]);
});

test("a rewound Codex thread is one session, with the part of its older file that still counts", async ({ repo }) => {
  const kept = codexLog(repo.project, WORK.slice(0, 5));
  storeCodex(repo, codexLog(repo.project, WORK));
  const history_base = { thread_id: IDS.codex, end_byte_offset: Buffer.byteLength(kept) };
  await new Promise((wake) => setTimeout(wake, 20));
  storeCodex(
    repo,
    codexLog(repo.project, [{ says: "Always round" }], "items", { id: "other", session_id: IDS.codex, history_base }),
    "other",
  );
  expect(await repo.json("sessions")).toMatchObject([{ id: IDS.codex }]);
  expect(words(await repo.json("digest", IDS.codex))).toEqual([WORK[0].says, "Always round"]);
});

test("a Codex log that has events, but none for the user's words, gives them all the same", async ({ box }) => {
  const text = codexLog(box.project, WORK, "events").replaceAll('"user_message"', '"task_started"');
  expect(words(await digestOf(box, text))).toEqual([WORK[0].says, "Never round"]);
});

test("a prompt that Gemini CLI takes back before any reply has failed, and stays", async ({ box }) => {
  const digest = await digestOf(box, geminiLog(box.project, [...WORK, { says: "Now the tax" }, "rewinds"]));
  expect([words(digest).at(-1), digest.ending.kind]).toEqual(["Now the tax", "unanswered"]);
});

test("what Gemini CLI copies at a compaction counts once", async ({ box }) => {
  const said = (id, text, seconds) =>
    JSON.stringify({ id, type: "user", content: text, timestamp: new Date(Date.now() + seconds * 1000) });
  const more = [
    said("s", "<state_snapshot>So far</state_snapshot>", 0),
    said("copy", "Build it", 0),
    said("again", "Build it", 60),
  ];
  const digest = await digestOf(
    box,
    geminiLog(box.project, [{ says: "Build it" }], "lines").replace(/<hook_context>.*?\\n\\n/, "") + more.join("\n"),
  );
  expect([words(digest), digest.summary, digest.compactions]).toEqual([["Build it", "Build it"], "So far", 1]);
});

test.for(["codex items", "gemini lines"])(
  "in %s, a torn or unknown line is skipped and counted, the first too",
  async (shape, { box }) => {
    const rows = SHAPES[shape](box.project, WORK).split("\n");
    const digest = await digestOf(
      box,
      [rows[0].slice(0, 30), ...rows.toSpliced(3, 0, '{"type":"novel"}', rows[4].slice(0, 50))].join("\n"),
    );
    expect([digest.skippedLines, words(digest).length, digest.files.length]).toEqual([3, 2, 1]);
  },
);

test.for(["gemini whole", "opencode export"])(
  "%s that is cut short gives all that came before",
  async (shape, { box }) => {
    const text = SHAPES[shape](box.project, WORK);
    const digest = await digestOf(box, text.slice(0, text.indexOf("git status")));
    expect([digest.skippedLines, words(digest).length]).toEqual([1, 2]);
  },
);

test.for(["codex items", "gemini lines"])(
  "%s that is read as it grows gives what one reading gives",
  async (shape, { box }) => {
    const bytes = Buffer.from(SHAPES[shape](box.project, WORK));
    const whole = await digestOf(box, bytes);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.nat(bytes.length), { maxLength: 6 }), async (cuts) => {
        const path = box.write("any.log", "");
        const reader = new SessionReader(path);
        let [from, digest] = [0, undefined];
        for (const to of [...cuts.map((cut) => Math.max(cut, 300)).sort((a, b) => a - b), bytes.length]) {
          appendFileSync(path, bytes.subarray(from, to));
          [from, digest] = [to, await reader.digest()];
        }
        expect(digest).toEqual(whole);
      }),
      { numRuns: 60 },
    );
  },
);

/** The paths to every value of a record. */
const pathsIn = (value, path = []) => [
  path,
  ...(typeof value === "object" && value
    ? Object.keys(value).flatMap((key) => pathsIn(value[key], [...path, key]))
    : []),
];

test.for(Object.keys(SHAPES))("no wrong value and no damage makes the reader of %s fail", async (shape, { box }) => {
  const text = SHAPES[shape](box.project, [...WORK, "rewinds", "interrupts", "hits the limit"]);
  const isWhole = /whole|export/.test(shape);
  const records = isWhole
    ? [JSON.parse(text)]
    : text
        .trim()
        .split("\n")
        .map((row) => JSON.parse(row));
  const odd = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(1e300, -1, "__proto__", "constructor", "\0", "\ud800", [[]], { toString: 1 }),
  );
  const changes = fc.array(fc.tuple(fc.constantFrom(...pathsIn(records).filter((path) => path.length > 1)), odd), {
    maxLength: 8,
  });
  await fc.assert(
    fc.asyncProperty(changes, fc.nat(text.length), fc.nat(40), async (wrong, at, lost) => {
      const copy = structuredClone(records);
      for (const [path, value] of wrong) {
        const parent = path.slice(0, -1).reduce((inner, key) => inner?.[key], copy);
        if (typeof parent === "object" && parent) parent[path.at(-1)] = value;
      }
      const written = copy.map((record) => JSON.stringify(record)).join("\n");
      expect(
        renderDigest(await digestOf(box, written.slice(0, at) + written.slice(at + lost)), { maxChars: 2000 }).length,
      ).toBeLessThanOrEqual(2000);
    }),
    { numRuns: 300 },
  );
});

test("an object that is read in pieces is the object, wherever the buffer ends", async ({ box }) => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.jsonValue(), { minLength: 1 }),
      fc.jsonValue(),
      fc.nat(300),
      fc.nat(2),
      async (messages, info, shift, indent) => {
        const whole = JSON.parse(JSON.stringify({ pad: "x".repeat(2 ** 20 - shift), messages, info }));
        const read = { messages: [] };
        await readPieces(box.write("any.json", JSON.stringify(whole, undefined, indent)), "messages", (piece) =>
          piece.messages ? read.messages.push(...piece.messages) : Object.assign(read, piece),
        );
        expect(read).toEqual(whole);
      },
    ),
    { numRuns: 60 },
  );
});

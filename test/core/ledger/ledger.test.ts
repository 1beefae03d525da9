import { expect } from "vitest";
import { seal } from "#core/ledger/event.ts";
import { Ledger } from "#core/ledger/ledger.ts";
import { verify } from "#features/knowledge/verify-ledger.ts";
import { test } from "../../harness/fixtures.ts";

const note = (text) => ({ type: "session", text });

async function ledgerAfter(box, tamper) {
  const ledger = new Ledger(box.project);
  await ledger.append(["a", "b", "c", "d"].map(note));
  box.write(ledger.path, tamper(box.read(ledger.path).split(/(?<=\n)/)).join(""));
  return ledger;
}

const resealed = (line) =>
  seal(note("forged"), { seq: JSON.parse(line).seq - 1, hash: JSON.parse(line).prev }, "now").line;

test.for([
  ["changed", 2, ([a, b, c, d]) => [a, b.replace('"b"', '"x"'), c, d]],
  ["changed", 2, ([a, , c, d]) => [a, "garbage\n", c, d]],
  ["changed", 2, ([a, b, c, d]) => [a, resealed(b), c, d]],
  ["changed", 4, ([a, b, c, d]) => [a, b, c, resealed(d)]],
  ["removed", 1, ([, b, c, d]) => [b, c, d]],
  ["removed", 3, ([a, b, , d]) => [a, b, d]],
  ["removed", 4, ([a, b, c]) => [a, b, c]],
  ["removed", 1, () => []],
  ["reordered", 2, ([a, b, c, d]) => [a, c, b, d]],
])("verify says %s at event %d, and a later append does not hide it", async ([kind, seq, tamper], { box }) => {
  const ledger = await ledgerAfter(box, tamper);
  expect((await verify(ledger)).fault).toEqual({ kind, seq });
  await ledger.append([note("e")]);
  expect((await verify(ledger)).fault).toEqual({ kind, seq });
});

test.for([
  ["half a new line", (lines) => [...lines, '{"version":1,"seq":5,"te'], ["d", "repair"]],
  ["half its last line", ([a, b, c, d]) => [a, b, c, d.slice(0, 40)], ["c", "repair"]],
  ["no last line end", ([a, b, c, d]) => [a, b, c, d.trimEnd()], ["c", "d"]],
])("a ledger with %s is repaired, and not called tampered", async ([, tear, ending], { box }) => {
  const ledger = await ledgerAfter(box, tear);
  expect(await verify(ledger)).toMatchObject({ ok: true, repaired: true });
  expect((await ledger.events()).slice(-2).map(({ type, text }) => (type === "repair" ? type : text))).toEqual(ending);
});

test("sessions, generations, entries, tasks and snapshots are recorded, and a broken chain exits 1", async ({
  repo,
  mcp,
}) => {
  repo.configure({ git: "snapshot" });
  for (const prompt of ["first", "second"]) await mcp.hook("UserPromptSubmit", { prompt });
  await repo.save({ summary: "one", learnings: [{ text: "a" }, { text: "b" }] }, "--no-commit");
  const [a, b] = (await repo.json("show")).learnings;
  await repo.save({
    summary: "two",
    confirm: [a.id],
    retire: [{ id: b.id, reason: "wrong" }],
    tasks: [{ subject: "t", status: "completed" }],
  });

  const events = await repo.json("log");
  expect(events.map(({ type }) => type).join(" ")).toBe(
    "session generation added added generation confirmed retired finished snapshot",
  );
  expect(events[6]).toMatchObject({ id: b.id, reason: "wrong", prev: events[5].hash });
  expect(await repo.cli("log", "verify")).toContain("9 events");
  repo.write(".git/handover/ledger.jsonl", repo.read(".git/handover/ledger.jsonl").replace("wrong", "right"));
  expect(await repo.handover(["log", "verify"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Event 7 was changed"),
  });
});

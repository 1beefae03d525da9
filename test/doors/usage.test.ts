import { expect } from "vitest";
import { test } from "../harness/fixtures.ts";

test("every command has --help", async ({ box }) => {
  const commands = (await box.cli("--help"))
    .match(/^ {2}[a-z]+/gm)
    .map((name) => name.trim())
    .filter((name) => name !== "help");
  expect(commands).toContain("save");
  expect(commands.slice(0, 4)).toEqual(["status", "takeover", "continue", "done"]);
  for (const command of commands) expect(await box.cli(command, "--help")).toContain(`Usage: handover ${command}`);
});

test.for([[["nope"]], [["digest"]], [["save"]], [["digest", "x", "--max-chars", "many"]], [["show", "--nope"]]])(
  "%j is wrong use",
  async ([args], { box }) => {
    expect(await box.handover(args)).toMatchObject({ code: 2, stdout: "" });
  },
);

test("a failure exits 1, and with --json stdout is still one JSON value", async ({ box }) => {
  const { code, stdout } = await box.handover(["save", "--json"], { input: "{\n nope" });
  expect([code, JSON.parse(stdout).error]).toEqual([1, expect.stringContaining("line 2, is not valid JSON")]);
});

test("wrong use with --json gives one JSON value too", async ({ box }) => {
  const { code, stdout } = await box.handover(["show", "--nope", "--json"]);
  expect([code, JSON.parse(stdout).error]).toEqual([2, expect.stringContaining("--nope")]);
});

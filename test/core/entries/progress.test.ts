import { afterEach, expect, test, vi } from "vitest";
import { withProgress } from "#core/entries/terminal.ts";
import { MB } from "#core/text/units.ts";

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test.for([
  ["long work on a terminal shows how far it is, and clears the line", true, 300, "\rReading 400 MB: 25%\r\x1b[K"],
  ["short work shows nothing", true, 100, ""],
  ["a pipe gets no progress", false, 300, ""],
])("%s", async ([, isTTY, elapsed, expected]) => {
  const write = vi.fn();
  vi.useFakeTimers();
  vi.spyOn(process, "stderr", "get").mockReturnValue({ isTTY, write });
  await withProgress(async (progress) => {
    vi.advanceTimersByTime(elapsed);
    progress(100 * MB, 400 * MB);
  });
  expect(write.mock.calls.join("")).toBe(expected);
});

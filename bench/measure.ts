import type { RunOptions, Sandbox } from "../test/harness/sandbox.ts";

/** One line of the report. A figure with a `limit` fails the run when it is over. */
export interface Figure {
  what: string;
  value: number;
  unit: "×" | " MB" | "%";
  limit?: number;
  detail?: string;
}

export interface Setting {
  box: Sandbox;
  /** Real transcripts to build the large ones from. */
  sessions?: string;
}

export type Suite = (setting: Setting) => AsyncGenerator<Figure>;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}

/** Median milliseconds. The contenders take turns, so that a busy moment slows all alike. Round one is a warm-up. */
export async function race<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => unknown>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => unknown>(contenders).map(([name, run]) => ({
    name,
    run,
    times: [] as number[],
  }));
  for (let round = 0; round <= rounds; round++) {
    for (const { run, times } of round % 2 ? entries : entries.toReversed()) {
      const start = performance.now();
      await run();
      if (round > 0) times.push(performance.now() - start);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}

export function ratio(what: string, ours: number, base: number, limit?: number): Figure {
  const ms = (time: number) => `${time.toFixed(time < 10 ? 2 : 0)} ms`;
  return { what, value: ours / base, unit: "×", limit, detail: `${ms(ours)} / ${ms(base)}` };
}

export function node(box: Sandbox, args: readonly string[], options?: RunOptions): () => Promise<string> {
  return () => box.check(process.execPath, args, options);
}

/** The baseline "one Node start": an empty script. */
export function nodeStart(box: Sandbox): () => Promise<string> {
  return node(box, [box.write("../empty.cjs", "")]);
}

import { KB, MB } from "../platform/units.ts";
import { Collector } from "./collector.ts";
import type { Glimpse } from "./digest.ts";
import { type Listener, TranscriptReader } from "./reader.ts";

/** How much of each end to read. A wider look is needed only where bookkeeping or one record fills the narrower. */
const WINDOWS = [32 * KB, 256 * KB, 4 * MB];
const CONVERSATION = new Set(["words", "answer", "call", "result", "interrupt", "apiError"]);

/** What the two ends of a transcript tell about it. */
export async function peek(path: string, bytes: number, attempt = 0): Promise<Glimpse> {
  const window = WINDOWS[attempt] ?? 0;
  const isWhole = bytes <= 2 * window;
  const collector = new Collector();
  let sawEnd = isWhole;
  const tail: Listener = {
    record(record, events) {
      sawEnd ||= record.isSidechain !== true && events.some(({ kind }) => CONVERSATION.has(kind));
      collector.record(record, events);
    },
  };
  await new TranscriptReader(path, collector).read({ until: isWhole ? bytes : window });
  const startsIn = collector.cwd;
  if (!isWhole) await new TranscriptReader(path, tail, bytes - window).read({ until: bytes });

  const glimpse = collector.glimpse();
  const isEnough = isWhole || (glimpse.title && startsIn && sawEnd) || attempt === WINDOWS.length - 1;
  return isEnough ? glimpse : peek(path, bytes, attempt + 1);
}

export function glimpseAt(digest: Glimpse): Glimpse {
  const { title, cwd, branch, startedAt, endedAt, workedAt, firstRecord, lastRequest, ending } = digest;
  return { title, cwd, branch, startedAt, endedAt, workedAt, firstRecord, lastRequest, ending };
}

import { Collector } from "#core/digest/collector.ts";
import type { Glimpse } from "#core/digest/digest.ts";
import { KB, MB } from "#core/text/units.ts";
import { formatOf } from "./dialects/format.ts";
import type { TranscriptEvent } from "./events.ts";
import { type Listener, TranscriptReader } from "./reader.ts";
import { shellLine } from "./tools.ts";

/** How much of each end to read. A wider look is needed only where bookkeeping or one record fills the narrower. */
const WINDOWS = [32 * KB, 256 * KB, 4 * MB];
const CONVERSATION = new Set(["words", "answer", "call", "result", "interrupt", "apiError"]);

/** What the two ends of a transcript tell about it. */
export async function peek(path: string, bytes: number, attempt = 0): Promise<Glimpse> {
  const window = WINDOWS[attempt] ?? 0;
  const isWhole = bytes <= 2 * window || Boolean(formatOf(path).isOneObject);
  const collector = new Collector();
  let sawEnd = isWhole;
  const head: Listener = {
    record: (record, events) => collector.record(record, events.map(withoutDetail)),
    isBodyNeeded: () => false,
  };
  const tail: Listener = {
    record(record, events) {
      sawEnd ||= record.isSidechain !== true && events.some(({ kind }) => CONVERSATION.has(kind));
      head.record(record, events, 0);
    },
    isBodyNeeded: head.isBodyNeeded,
  };
  await new TranscriptReader(path, head).read({ until: isWhole ? bytes : window });
  const startsIn = collector.cwd;
  if (!isWhole) await new TranscriptReader(path, tail, bytes - window).read({ until: bytes });

  const glimpse = collector.glimpse();
  const isEnough = isWhole || (glimpse.title && startsIn && sawEnd) || attempt === WINDOWS.length - 1;
  return isEnough ? glimpse : peek(path, bytes, attempt + 1);
}

/** What a command did and what the agent said are no part of a glimpse, and take longest to read. */
function withoutDetail(event: TranscriptEvent): TranscriptEvent {
  if (event.kind === "answer") return { ...event, text: "" };
  return event.kind === "call" && shellLine(event.name, event.input) ? { ...event, input: {} } : event;
}

export function glimpseAt(digest: Glimpse): Glimpse {
  const { agent, title, cwd, branch, startedAt, endedAt, workedAt, firstRecord, lastRequest, ending } = digest;
  return { agent, title, cwd, branch, startedAt, endedAt, workedAt, firstRecord, lastRequest, ending };
}

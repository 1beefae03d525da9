import { type JsonObject, parseObject } from "#core/text/json.ts";
import { ATTACHMENT_READERS, RECORD_READERS } from "./events.ts";

// Most bytes of a transcript are in records that a digest does not need. This tells those apart without
// parsing them. Inside a JSON string every quote is escaped, so a pattern with bare quotes finds only structure.

const HEAD_BYTES = 700;
const CLOSING_BRACE = 0x7d;
/** It matches without a type where a nested object comes first. */
const TOP_LEVEL_TYPE = /"type":"([\w-]+)"|\{(?<!^\{)/;
const OPENS_WITH_THINKING = /"content":\[\{"type":"thinking"/;
const OPENS_WITH_RESULT = /"message":\{"role":"user","content":\[\{"tool_use_id":"([\w-]+)","type":"tool_result"/;
const ATTACHMENT = /^\{"parentUuid":"([\w-]+)","isSidechain":false,"attachment":\{"type":"(\w+)"/;
const OWN_ID = /"type":"attachment","uuid":"([\w-]+)"/;
const ENVELOPE = /^\}\]\},"uuid":"([\w-]+)","timestamp":"([\w:.-]+)"/;

const RECORD_START = Buffer.from('{"parentUuid":');
const GLUE = Buffer.from('}{"');
const NEXT_BLOCK = Buffer.from('"},{"');
const MESSAGE_END = Buffer.from('}]},"uuid":"');
const ECHO = Buffer.from('"toolUseResult":{"stdout":"');
const ECHO_END = Buffer.from('","stderr":"');
const FAILED = Buffer.from('"is_error":true');
const RESULT_ID = Buffer.from('"tool_use_id":');

/**
 * A line's records, less what says nothing to a digest: bookkeeping, thinking, and the body of a result that
 * `isBodyNeeded` does not ask for. `undefined` means that the line must be parsed, as any unusual one must.
 */
export function skim(line: Buffer, isBodyNeeded: (callId: string) => boolean): JsonObject[] | undefined {
  const head = line.toString("latin1", 0, HEAD_BYTES);
  const type = TOP_LEVEL_TYPE.exec(head)?.[1];
  if (type && !RECORD_READERS.has(type)) return isOneRecord(line) ? [] : undefined;
  const attachment = ATTACHMENT.exec(head);
  if (attachment && !ATTACHMENT_READERS.has(attachment[2])) return bareLink(line, attachment[1]);
  if (type !== "user")
    return OPENS_WITH_THINKING.test(head) && !line.includes(NEXT_BLOCK) && isOneRecord(line) ? [] : undefined;

  const id = OPENS_WITH_RESULT.exec(head)?.[1];
  if (!id) return undefined;
  return isBodyNeeded(id) ? withoutEcho(line) : bareResult(line, head, id);
}

/** The client writes a command's output a second time, as the first of its details. */
function withoutEcho(line: Buffer): JsonObject[] | undefined {
  const start = line.length > 4 * HEAD_BYTES ? line.indexOf(ECHO) : -1;
  const end = start === -1 ? -1 : line.indexOf(ECHO_END, start);
  const record = end !== -1 && parseObject(line.toString("utf8", 0, start + ECHO.length) + line.toString("utf8", end));
  return record && isOneRecord(line) ? [record] : undefined;
}

/** Of a record that says nothing, only its place in the chain, by which a rewind is told. */
function bareLink(line: Buffer, parentUuid: string | undefined): JsonObject[] | undefined {
  const uuid = OWN_ID.exec(line.toString("latin1", Math.max(0, line.length - HEAD_BYTES)))?.[1];
  return uuid && isOneRecord(line) ? [{ type: "attachment", parentUuid, uuid }] : undefined;
}

/** A record of one result that succeeded, without its content. */
function bareResult(line: Buffer, head: string, id: string): JsonObject[] | undefined {
  const end = line.indexOf(MESSAGE_END);
  const [, uuid, timestamp] = (end !== -1 && ENVELOPE.exec(line.toString("latin1", end, end + 120))) || [];
  const content = line.subarray(head.indexOf(id), end);
  if (!uuid || content.includes(FAILED) || content.includes(RESULT_ID) || !isOneRecord(line)) return undefined;
  const isSidechain = head.includes('"isSidechain":true');
  return [
    { type: "user", uuid, timestamp, isSidechain, message: { content: [{ type: "tool_result", tool_use_id: id }] } },
  ];
}

/** A crash can leave a torn record with another one after it. */
function isOneRecord(line: Buffer): boolean {
  return line[line.length - 1] === CLOSING_BRACE && !line.includes(RECORD_START, 1) && !line.includes(GLUE);
}

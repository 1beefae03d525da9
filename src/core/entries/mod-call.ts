import type { Caller } from "#core/project/caller.ts";
import type { JsonObject } from "#core/text/json.ts";

/** What the mod asks of a feature, by name. It runs inside the client, so the MCP server answers for it, in JSON. */
export type ModCalls = Readonly<Record<string, (input: JsonObject, caller: Caller) => unknown>>;

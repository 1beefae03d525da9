// OpenCode's sessions as `opencode export` would print them, kept up to date from its events.
// `opencode run` exits without waiting for a plugin, so at a turn's end there is no time to ask.

import { asObject, asObjects, asString, type JsonObject } from "#core/text/json.ts";

export class SessionCopy {
  /** It has changed since it was last written. */
  isDirty = false;
  #info: JsonObject;
  readonly #messages = new Map<unknown, { info: JsonObject; parts: Map<unknown, JsonObject> }>();

  constructor(info: JsonObject, messages: unknown) {
    this.#info = info;
    for (const message of asObjects(messages)) {
      this.apply("message.updated", message);
      for (const part of asObjects(message.parts)) this.apply("message.part.updated", { part });
    }
  }

  get isEmpty(): boolean {
    return this.#messages.size === 0;
  }

  apply(type: string, properties: JsonObject): void {
    const [info, part] = [asObject(properties.info), asObject(properties.part)];
    if (type === "session.updated") this.#info = info;
    // A user's message has the diffs of its whole turn.
    else if (type === "message.updated") this.#message(info.id).info = { ...info, summary: info.summary === true };
    else if (type === "message.removed") this.#messages.delete(properties.messageID);
    else if (type === "message.part.removed") this.#messages.get(properties.messageID)?.parts.delete(properties.partID);
    else if (type === "message.part.updated" && part.type !== "reasoning")
      this.#message(part.messageID).parts.set(part.id, part);
    else return;
    this.isDirty = true;
  }

  /** `error` is that of a reply which OpenCode is still waiting to try again. */
  export(error?: JsonObject): string {
    const messages = [...this.#messages.values()].map(({ info, parts }) => ({ info, parts: [...parts.values()] }));
    const waiting = error ? [{ info: { role: "assistant", time: { created: Date.now() }, error }, parts: [] }] : [];
    return JSON.stringify({ info: this.#info, messages: [...messages, ...waiting] });
  }

  #message(id: unknown): { info: JsonObject; parts: Map<unknown, JsonObject> } {
    const message = this.#messages.get(id) ?? { info: {}, parts: new Map() };
    this.#messages.set(id, message);
    return message;
  }
}

export function sessionOfEvent(properties: JsonObject): string | undefined {
  const { sessionID, id } = asObject(properties.info ?? properties.part);
  return asString(properties.sessionID ?? sessionID ?? id);
}

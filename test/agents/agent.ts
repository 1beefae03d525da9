import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { CLIENTS } from "./clients.ts";

const textsIn = (value) =>
  typeof value === "object" && value ? Object.values(value).flatMap(textsIn) : [String(value)];

/** One of the clients on a sandbox's PATH, with a scripted model on loopback. Nothing else can be reached. */
export async function startAgent(box, name) {
  const client = CLIENTS[name];
  let [steps, serial] = [[], 0];
  const agent = {
    ...client,
    /** All the text of each request of the agent's loop. */
    turns: [],
    /** A limit that comes last is the answer to every retry. */
    script(...given) {
      steps = given;
      agent.turns.length = 0;
    },
    run(prompt, ...given) {
      agent.script(...given);
      return box.run(name, client.ask(prompt));
    },
  };

  const server = createServer(async (request, response) => {
    if (request.method !== "POST" || !request.url.startsWith("/")) return response.writeHead(404).end("{}");
    const body = JSON.parse(await text(request));
    const isTurn = client.isTurn(request.url, body);
    if (isTurn) agent.turns.push(textsIn(body).join("\n"));
    const next = isTurn && (steps[0]?.body ? steps[0] : steps.shift());
    const step = (typeof next === "function" ? await next() : next) || { text: "Done." };
    if (step.body)
      return response
        .writeHead(429, { "content-type": "application/json", ...step.headers })
        .end(JSON.stringify(step.body));
    const reply = client.reply(step, `id${++serial}`, request.url);
    response.writeHead(200, { "content-type": Array.isArray(reply) ? "text/event-stream" : "application/json" });
    response.end(
      Array.isArray(reply)
        ? reply.map((event) => `data: ${JSON.stringify(event)}\n\n`).join("")
        : JSON.stringify(reply),
    );
  }).listen(0, "127.0.0.1");
  box.onDispose(() => server.close().closeAllConnections());
  await once(server, "listening");

  const url = `http://127.0.0.1:${server.address().port}`;
  client.configure(box, url);
  // The server takes no CONNECT, so as a proxy it is a dead end.
  Object.assign(box.env, { HTTPS_PROXY: url, NO_PROXY: "127.0.0.1,localhost", SHELL: join(box.bin, "bash") });
  symlinkSync(client.program, join(box.bin, name));
  return agent;
}

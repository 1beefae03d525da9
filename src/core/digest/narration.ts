import { bothEnds } from "#core/prose/gist.ts";
import { asString } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { compareTimes } from "#core/text/units.ts";
import type { ToolCall, ToolResult, TranscriptEvent } from "#core/transcript/events.ts";
import { editTarget } from "#core/transcript/tools.ts";
import { nextStepIn } from "./steps.ts";
import { type Claim, condense } from "./story.ts";
import type { InTurn, Turns } from "./turns.ts";

const MAX_CLAIM_CHARS = 16_000;
/** Past this, the oldest claims are forgotten. That is days of work. */
const MAX_HELD_CHARS = 200_000;

type When = InTurn<Pick<Claim, "at">>;

/** What was said in a session by anyone but the user, in order. */
export class Narration {
  readonly #claims: InTurn<Claim>[] = [];
  #chars = 0;
  /** The agent's latest words, while nothing has overtaken them. */
  #latest?: InTurn<Claim>;
  #draft?: InTurn<Claim>;

  #add(claim: InTurn<Claim>): InTurn<Claim> {
    // Before the cut, which could leave half of a secret.
    if (claim.text.length > MAX_CLAIM_CHARS) claim.text = bothEnds(redact(claim.text), MAX_CLAIM_CHARS);
    this.#claims.push(claim);
    this.#chars += claim.text.length;
    while (this.#chars > MAX_HELD_CHARS) this.#chars -= this.#claims.shift()?.text.length ?? this.#chars;
    return claim;
  }

  hear(event: TranscriptEvent, { at, turn }: When): void {
    if (event.kind === "answer")
      this.#latest = this.#add({ by: "agent", text: event.text, closing: event.final, at, turn });
    else if (event.kind === "call" && this.#latest?.turn === turn) this.#latest.closing = false;
    else if (event.kind === "recap" || event.kind === "message")
      this.#add({ by: event.kind, text: event.text, at, turn });
    else if (event.kind === "finished") this.#add({ by: "subagent", text: event.report, at, turn });
  }

  hearTool({ name, input }: ToolCall, { text, isError, details }: ToolResult, { at, turn }: When): void {
    const isReport = /^(?:Agent|Task)$/.test(name)
      ? details.status !== "async_launched"
      : name === "TaskOutput" && text.includes("local_agent");
    if (isReport && !isError) {
      const start = name === "TaskOutput" ? text.indexOf("<output>") : 0;
      const report = text
        .slice(Math.max(0, start))
        .replace(/<\/?output>|\nagentId: .*|<usage>[^<]*(?:<\/usage>)?/g, "")
        .trim();
      this.#add({ by: "subagent", text: report, at, turn });
    }
    const isPlanFile = /[\\/]\.claude[\\/]plans[\\/]/.test(editTarget(name, input) ?? "");
    const draft = asString(name === "ExitPlanMode" ? input.plan : isPlanFile && input.content);
    if (!draft && name !== "ExitPlanMode") return;
    // Only the last draft counts, and once it is approved it is the session's plan.
    if (this.#draft) this.#chars -= this.#draft.text.length;
    if (this.#draft) this.#draft.text = "";
    if (draft && (isPlanFile || isError)) this.#draft = this.#add({ by: "plan", text: draft, at, turn });
  }

  /** A new request overtakes what the agent meant to do next, unless it only says to go on. */
  asked(goesOn: boolean): void {
    if (!goesOn) this.#latest = undefined;
  }

  /** What the agent ended its last turn on, which a reply may answer. */
  lastWord(turns: Turns): string | undefined {
    const last = this.#claims.findLast(({ by, turn }) => by === "agent" && !turns.isRewound(turn));
    return last?.closing && last === this.#latest ? last.text : undefined;
  }

  told(turns: Turns, others: readonly InTurn<Claim>[]): { story: Claim[]; next?: string } {
    const claims = turns
      .standing([...this.#claims, ...others].sort((a, b) => compareTimes(a.at, b.at)))
      .flatMap(({ turn, closing, ...claim }) => (claim.text ? { ...claim, closing: closing || undefined } : []));
    const latest = this.#latest && !turns.isRewound(this.#latest.turn) ? this.#latest : undefined;
    return { story: condense(claims), next: latest && nextStepIn(latest) };
  }
}

// Words that hint at what a sentence does. They only raise or lower a rank that the shape and the place of the
// sentence have set, so a language that is missing here is picked a little less well, and never passed over.

const NOT_A_WORD = /[^a-z'\u00df-\u024f\u0400-\u04ff]+/;
const OUTSIDE_LATIN = /[\u0370-\u1fff\u2e80-\ud7ff]/;

/** Lists are looked up word by word: compiling them as patterns would take a session's start 10 ms longer. */
class Cue {
  readonly #words = new Set<string>();
  readonly #phrases: string[] = [];
  readonly #anywhere: string[] = [];

  /** What is not in Latin letters matches inside words too. */
  constructor(list: string) {
    for (const entry of list.split(/,\s*/)) {
      if (OUTSIDE_LATIN.test(entry)) this.#anywhere.push(entry);
      else if (/[ :]/.test(entry)) this.#phrases.push(entry);
      else this.#words.add(entry);
    }
  }

  test(text: string): boolean {
    const lower = text.toLowerCase();
    const has = (piece: string) => lower.includes(piece);
    return (
      lower.split(NOT_A_WORD).some((word) => this.#words.has(word)) ||
      this.#phrases.some(has) ||
      (OUTSIDE_LATIN.test(lower) && this.#anywhere.some(has))
    );
  }
}

/** A cause, a decision or a dead end. */
export const EXPLAINS = new Cue(`because, since, due to, cause, causes, caused, causing, reason, the issue, the problem,
  the bug, the fix, the real, turns out, found, so that, so the, means, instead, rather than, decided, decision, chose,
  revert, reverted, doesn't, does not, didn't, can't, cannot, won't, isn't, never, no longer, only, but, however,
  actually, fail, fails, failed, failing, failure, broke, broken, wrong, missing, pre-existing, preexisting, unrelated,
  workaround, require, requires, must, need, needs, confirmed, deliberately, intentional, intentionally,
  weil, ursache, stattdessen, fehler, parce que, au lieu, échoue, porque, en lugar, em vez, falla, falha, perché,
  потому, причин, вместо, ошибк, оказа, 原因, ため, ので, 代わり, 失敗, 判明, 因为, 由于, 失败, 改用, 发现, 때문, 원인, 대신, 실패`);

/** What is still to do. */
export const LOOKS_AHEAD = new Cue(`next:, next step, next up, next is, next i, next we, the next task, remains to,
  remaining:, remaining work, remaining task, remaining step, remaining item, still need, still to, still open,
  still missing, left to do, what's left, todo:, to do:, not yet, follow-up:, follow-ups:, outstanding:,
  nächste, nächster, nächstes, noch zu, prochaine, ensuite, reste à, siguiente, próximo, próxima, pendiente, falta,
  prossimo, дальше, далее, следующ, осталось, 次は, 次に, 次の, 残り, 残って, 下一步, 接下来, 还需, 剩下, 다음, 남은`);

/** A rule that the user lays down. */
export const RULES =
  new Cue(`never, always, must, don't, dont, do not, shouldn't, should, only, avoid, without, instead,
  make sure, keep, important, need, needs, want, please, let's, no, nie, niemals, immer, nicht, bitte, kein, keine,
  jamais, toujours, ne pas, nunca, siempre, sempre, não, non, mai, никогда, всегда, нельзя, только,
  ないで, ないこと, 必ず, 禁止, ください, 不要, 必须, 不能, 务必, 请, 마세요, 반드시, 금지`);

const ANNOUNCES =
  /^(?:(?:now|next|first|then|ok(?:ay)?|good|great|perfect|excellent|alright|also|finally)\b[,.!]? )*(?:let me|let's|let us|i'll|i will|i'm going to|i (?:also )?need to)\b|^now (?!i (?:see|understand)|the |it )|^(?:jetzt|lass mich|maintenant|je vais|ahora|voy a|agora|vou|сейчас|теперь|давайте) |^(?:让我|现在我|まず|では)/;

/** Whether a sentence announces an action, which the transcript shows anyway. */
export function announces(text: string): boolean {
  return ANNOUNCES.test(text.slice(0, 60).toLowerCase());
}

const GO_ON_WORDS = new Set(
  `continue go on ahead proceed resume carry keep going yes yep yeah y ok okay sure please do it that next thanks the
  work working with from where you we left off stopped last session again try pick up let's now hi hello weiter
  weitermachen mach ja bitte continuer continuez oui vas-y continua continúa continuar sigue adelante por favor sim si sí
  prosegui devam et lanjutkan doorgaan kontynuuj fortsätt jatka продолжай продолжи продолжить продолжайте дальше давай
  да пожалуйста`.split(/\s+/),
);
const GO_ON_UNSPACED =
  /続けて|続きを?|続行|お願いします|ください|はい|继续|繼續|好的?|请|吧|계속|진행|해 ?줘|해 ?주세요|하세요|네/g;

/** Whether a message says "go on", and nothing about the work. */
export function isGoOn(text: string): boolean {
  const rest = OUTSIDE_LATIN.test(text) ? text.replace(GO_ON_UNSPACED, " ") : text;
  return rest
    .toLowerCase()
    .split(/[\s.,!。、！，]+/)
    .every((word) => !word || GO_ON_WORDS.has(word));
}

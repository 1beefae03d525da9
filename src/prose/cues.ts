// Words that hint at what a sentence does. They only raise or lower a rank that the shape and the place of the
// sentence have set, so a language that is missing here is picked a little less well, and never passed over.

/** A stem ends in `*`. Words in a script with no case, and stems outside Latin, match anywhere. */
function cue(list: string): RegExp {
  const words = list.split(/,\s*/).map((word) => word.trim());
  const isLatin = (word: string) => /^[a-z]/.test(word);
  const latin = words.filter(isLatin).map((word) => (word.endsWith("*") ? word.slice(0, -1) : `${word}(?![a-z])`));
  return new RegExp([`\\b(?:${latin.join("|")})`, ...words.filter((word) => !isLatin(word))].join("|"), "i");
}

/** A cause, a decision or a dead end. */
export const EXPLAINS = cue(`because, since, due to, caus*, reason, the (?:real |actual )?(?:issue|problem|bug|fix),
  turns out, found, so that, so the, means, instead, rather than, decid*, decision, chose, revert*, doesn't, does not,
  didn't, can't, cannot, won't, isn't, never, no longer, only, but, however, actually, fail*, broke*, wrong, missing,
  pre-?existing, unrelated, workaround, requires?, must, needs?, confirmed, deliberately, intentional*,
  weil, ursache, stattdessen, fehl*, parce que, au lieu, échou, porque, en lugar, em vez, falla*, falh*, perché,
  потому|причин|вместо|ошибк|оказа, 原因|ため|ので|代わり|失敗|判明|因为|由于|失败|改用|发现, 때문|원인|대신|실패`);

/** What is still to do. */
export const LOOKS_AHEAD =
  cue(`next(?=:|\\W |\\W*$| (?:steps?|up|is|i|we)\\b), the next (?:step|task|thing), remain(?:s to|ing(?=:| (?:work|tasks?|steps?|items?|is|are)\\b)), still (?:need*|to|open|missing), left to do,
  what's left, to-?do, not yet, follow-?ups?(?=:), outstanding(?=:),
  nächste*, noch zu, prochaine*, ensuite, reste à, siguiente*, pr[oó]xim*, pendiente*, falta, prossim*,
  дальше|далее|следующ|осталось, 次[はにの]|残り|残って|下一步|接下来|还需|剩下, 다음|남은`);

/** A rule that the user lays down. */
export const RULES = cue(`never, always, must, don't, dont, do not, shouldn't, should, only, avoid, without, instead,
  make sure, keep, important, need*, want, please, let's, no,
  nie*, immer, nicht, bitte, kein*, jamais, toujours, ne pas, nunca, siempre, sempre, não, non, mai,
  никогда|всегда|нельзя|не |только, ないで|必ず|禁止|ください|不要|必须|不能|务必|请, 마세요|반드시|금지`);

/** A sentence that starts like this announces an action, which the transcript shows anyway. */
export const ANNOUNCES =
  /^(?:(?:now|next|first|then|ok(?:ay)?|good|great|perfect|excellent|alright|also|finally)\b[,.!]? )*(?:let me|let's|let us|i'll|i will|i'm going to|i (?:also )?need to)\b|^now (?!i (?:see|understand)|the |it )|^(?:jetzt|lass mich|maintenant|je vais|ahora|voy a|agora|vou|сейчас|теперь|давайте)\s|^(?:让我|现在我|まず|では)/i;

/** A message made of these alone says "go on", and nothing about the work. */
export const GO_ON =
  /^(?:\b(?:continue|go|on|ahead|proceed|resume|carry|keep|going|yes|yep|yeah|y|ok|okay|sure|please|do|it|that|next|thanks|the|work|working|with|from|where|you|we|left|off|stopped|last|session|again|try|pick|up|let's|now|hi|hello|weiter|weitermachen|mach|ja|bitte|continuer|continuez|oui|vas-y|contin[uú]a|continuar|sigue|adelante|por|favor|sim|s[ií]|prosegui|devam|et|lanjutkan|doorgaan|kontynuuj|forts[aä]tt)(?![a-z])|продолж\S*|дальше|давай|да|пожалуйста|続けて|続きを?|続行|お願いします|ください|はい|继续|繼續|好的?|请|吧|계속|진행|해\s?줘|해\s?주세요|하세요|네|[\s.,!。、！，])+$/i;

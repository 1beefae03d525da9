// These lists only say where a phrase is best cut. In a language that they lack, it is cut by its length and by
// the words that the work repeats.

const WORDS = {
  /** Grammar, chat, and the verbs of every request, which tell no topic from another. */
  break: `about above again against almost already also always am another anything anymore are aren around away back
    based be been behind being below best better between bit but can cannot cant could couldn currently did didn do does
    doesn doing don done dont down either else enough etc even ever everything few first fully further had has have
    haven having he her here him his how however i inside instead is isn it itself just last later least less let lets
    like likely ll lot many may maybe me might more most much must never next nor nothing now off once one ones only
    onto or other others otherwise out own probably properly quite rather re really same she should shouldn somehow
    something still such than that thats their them then there they thing things those though three through too two
    under up upon us ve very was wasn way we well were what whatever where who whole why will within won would wouldn
    yet you bitte ich wir ist sind nicht auch noch jetzt kannst hinzu je nous tu est sont pas que qui peux peux-tu vais
    maintenant merci ahora voy puedes favor agora vou você não я мы ты это не что как пожалуйста теперь сейчас давай
    нужно 请 帮 我 帮我 你 我们 让 把 将 了 吗 吧 是 现在 一下 这个 需要 可以 주세요 actually ah ahead annoying awesome basically bad claude cool
    course exactly fair fine good great guess hello hey hi hm hmm honestly idea kind mind nice nope oh ok okay perfect
    please pls pretty right sec simply sorry sort sounds stuff sure thank thanks think thinking thought true ultrathink
    wait wonder wondering wrong yeah yep yes absolutely excellent alright anyway btw lol added adding ask called changed
    changing checked come consider continue created creating ensure feel figure find fixed fixing follow following get
    gets getting give go goes going got happen happens help implementing keep know look looked looking looks love make
    makes making mean means need needed needs possible proceed put read running said say see seem seems set show start
    take tell try trying understand updated updating use used uses using verify want wanted wants work worked working
    works examine explore inspect locate confirm confirmed found made seen shows started starting gonna suggest adds
    exist exists contains returns requires includes kept takes says gives reflect`,
  /** Every session has these, so a name needs a word besides. */
  routine: `test tests testing lint linter linting build compile compiles compilation format commit commits committed
    push pushed git pr diff status branch stage pass passes passing fail fails failing failed error errors issue issues
    problem result results output function functions method methods line lines import imports package directory repo
    repository project codebase structure content contents context state plan step phase task tasks summary part section
    functionality logic approach pattern patterns case cases time final finding findings recent latest clean open
    correct main real key clear picture understanding usage high medium low end top rest point question suite unit
    verification green break breaks`,
  filler: `actual available complete comprehensive current entire existing full little modern permanent proper quick
    related relevant remaining simple small specific`,
  /** Verbs that are nouns too, and so may stand anywhere in a phrase. */
  noun: "call change changes check checking code file files fix fixes implementation list run update view write",
  /** Verbs that may start a phrase which would be thin without them. */
  deed: "add create explain implement move reply",
  /** What follows one of these is a condition or a reason, and not the point of its sentence. */
  clause: "when if because since unless until while whereas although which so due assuming whether",
  article: `a an any each every the this these our my your its all some both new der die das den dem ein eine einen
    einem einer le la les un une el los las una os um uma il 一个`,
  link: `of for to in on with without from into and vs via over as by after before during per at not no für von mit im
    zu zum zur und auf de du des pour dans avec et sur au del para con en por y da dos com em di в на для с из и по к の
    と へ に で 的 和`,
};

export type Role = keyof typeof WORDS | "subject";

export const ROLES: ReadonlyMap<string, Role> = new Map(
  Object.entries(WORDS).flatMap(([role, list]) => list.split(/\s+/).map((word) => [word, role as Role] as const)),
);

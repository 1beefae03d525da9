// These lists only say where a phrase is best cut. In a language that they lack, it is cut by its length and by
// the words that the work repeats.

const GRAMMAR = `a about above after again against all almost already also although always am an and another any anything
  anymore are aren around as at away back based be because been before behind being below best better between bit both but by can cannot cant
  could couldn currently did didn do does doesn doing don done dont down each either else enough etc even ever every
  everything few first for from fully further had has have haven having he her here him his how however i if im in inside instead
  into is isn it its itself just last later least less let lets like likely ll lot many may maybe me might more most much must
  my never new next no nor not nothing now of off on once one ones only onto or other others otherwise our out over own per
  probably properly quite rather re really same she should shouldn since so some somehow something still such than that thats the
  their them then there these they thing things this those though three through to too two under until up upon us ve very via
  vs was wasn way we well were what whatever when where whether which while who whole why will with within without won would
  wouldn yet you your
  bitte ich wir du ist sind nicht auch noch jetzt kannst hinzu je nous tu est sont pas que qui peux peux-tu vais maintenant merci
  ahora voy puedes favor agora vou você não я мы ты это не что как пожалуйста теперь сейчас давай нужно
  请 帮 我 帮我 你 我们 让 把 将 了 吗 吧 是 现在 一下 这个 需要 可以 주세요`;

const CHAT = `actually ah ahead annoying awesome basically bad claude cool course exactly fair fine good great guess hello hey hi hm
  hmm honestly idea kind mind nice nope oh ok okay perfect please pls pretty right sec simply sorry sort sounds stuff sure
  thank thanks think thinking thought true ultrathink wait wonder wondering wrong yeah yep yes absolutely excellent alright anyway btw lol`;

const FILLER = `actual available complete comprehensive current entire existing full little modern permanent proper quick
  related relevant remaining simple small specific`;

/** Every request has verbs like these, so they tell no topic from another. */
const ANY_WORK = `add added adding ask call called change changed changes changing check checked checking code come consider continue
  create created creating ensure explain feel figure file files find fix fixed fixes fixing follow following get gets getting give go goes going got
  happen happens help implement implementation implementing keep know list look looked looking looks love make makes making mean means
  move need needed needs possible proceed put read reply run running said say see seem seems set show start take tell try trying
  understand update updated updating use used uses using verify view want wanted wants work worked working works write
  examine explore inspect locate confirm confirmed found made seen shows started starting gonna suggest
  adds exist exists contains returns requires includes kept takes says gives reflect`;

/** Verbs that are nouns too, and so may stand anywhere in a phrase. */
const ALSO_NOUNS = "call change changes check checking code file files fix fixes implementation list update view write";

/** Verbs that may start a phrase which would be thin without them. */
const DEEDS = "add create explain implement move reply";

/** Every session has these, so a name needs a word besides. */
const ROUTINE = `test tests testing lint linter linting build compile compiles compilation format commit commits committed push pushed
  git diff status branch stage pass passes passing fail fails failing failed error errors issue issues problem result results
  output function functions method methods line lines import imports package directory repo repository project codebase
  structure content contents context state plan step phase task tasks summary part section functionality logic approach
  pattern patterns case cases time final finding findings recent latest clean open correct
  main real key clear picture understanding usage high medium low two end top rest point question suite unit
  verification green break breaks`;

const ARTICLES = `a an the this these our my your its all some both new
  der die das den dem ein eine einen einem einer le la les un une el los las una os um uma il 一个`;

const LINKS = `of for to in on with without from into and vs via over as by after before during per at not no
  für von mit im zu zum zur und auf de du des pour dans avec et sur au del para con en por y da dos com em di
  в на для с из и по к の と へ に で 的 和`;

export type Role = "subject" | "routine" | "noun" | "deed" | "filler" | "article" | "link" | "break";

const LISTS: [Role, string][] = [
  ["routine", ROUTINE],
  ["break", `${GRAMMAR} ${CHAT} ${ANY_WORK}`],
  ["filler", FILLER],
  ["noun", ALSO_NOUNS],
  ["deed", DEEDS],
  ["article", ARTICLES],
  ["link", LINKS],
];

/** A later list overrules an earlier one. */
export const ROLES: ReadonlyMap<string, Role> = new Map(
  LISTS.flatMap(([role, list]) => list.split(/\s+/).map((word) => [word, role] as const)),
);

const GRAMMAR = `a about above after again against all almost already also although always am an and another any anything
  anymore are aren around as at away back based be because been before behind being below best better between bit both but by can cannot cant
  could couldn currently current did didn do does doesn doing don done dont down each either else enough etc even ever every
  everything few first for from fully further had has have haven having he her here him his how however i if im in inside instead
  into is isn it its itself just last later least less let lets like likely ll lot many may maybe me might more most much must
  my never new next no nor not nothing now of off on once one ones only onto or other others otherwise our out over own per
  probably properly quite rather re really same she should shouldn since so some somehow something still such than that thats the
  their them then there these they thing things this those though three through to too two under until up upon us ve very via
  vs was wasn way we well were what whatever when where whether which while who whole why will with within without won would
  wouldn yet you your`;

const CHAT = `actually ah ahead annoying awesome basically bad claude cool course exactly fair fine good great guess hello hey hi hm
  hmm honestly idea kind mind nice nope oh ok okay perfect please pls pretty right sec simple simply small sorry sort sounds stuff sure
  thank thanks think thinking thought true ultrathink wait wonder wondering wrong yeah yep yes`;

const FILLER = `available clean complete comprehensive entire existing full little modern open permanent proper quick shipped`;

/** Every request has verbs like these, so they tell no topic from another. */
const ANY_WORK = `add added adding ask call called change changed changes changing check checked checking code come consider continue
  create created creating ensure explain feel figure file files find fix fixed fixes fixing follow following get gets getting give go goes going got
  happen happens help implement implementation implementing keep know list look looked looking looks love make makes making mean means
  move need needed needs possible proceed put read reply run running said say see seem seems set show start take tell try trying
  understand update updated updating use used uses using verify view want wanted wants work worked working works write`;

export const STOP_WORDS: ReadonlySet<string> = new Set(`${GRAMMAR} ${CHAT} ${FILLER} ${ANY_WORK}`.split(/\s+/));

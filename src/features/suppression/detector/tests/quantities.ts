/** Code, and what it became. */
export interface Rewrite {
  was: string;
  is: string;
}

/** A number that a change replaced, on a row that is otherwise the same. */
export interface Shift {
  grew: boolean;
  /** It has a unit of time. */
  isTime: boolean;
  /** The code on either side of it. */
  left: string;
  right: string;
  /** Such as "5 s → 30 s". */
  text: string;
}

const UNIT = "nano|micro|milli|sec|minute|hour";
const NUMBER = String.raw`\d[\d_]*(?:\.\d+)?(?:e-?\d+)?`;
/** A number or a product of two, with a unit before it as in `ofSeconds(5)` or after it as in `5 * time.Second`. */
const QUANTITY = new RegExp(
  String.raw`(?:(?<![a-z])(?:of|from_?)?(${UNIT}|ms(?=\())[a-z]*(?:[(=]| \* ))?(?<!\w|[^.]\.)(${NUMBER})[lfdu]?(?: ?\* ?(${NUMBER}))?(?:(?: ?\* ?|, |\.)(?:\w+\.)?(${UNIT})[a-z]*|(ms|s)\b)?`,
  "gi",
);
const MILLISECONDS: Record<string, number> = {
  nano: 1e-6,
  micro: 1e-3,
  milli: 1,
  ms: 1,
  sec: 1e3,
  s: 1e3,
  minute: 6e4,
  hour: 3.6e6,
};

function quantitiesIn(code: string) {
  return [...code.matchAll(QUANTITY)].map(
    ({ index, 0: all, 1: before, 2: number = "", 3: factor = "1", 4: after, 5: suffix }) => {
      const unit = MILLISECONDS[(before ?? after ?? suffix ?? "").toLowerCase()];
      const value = Number(number.replaceAll("_", "")) * Number(factor.replaceAll("_", "")) * (unit ?? 1);
      const text = !unit
        ? `${value}`
        : value < 1000
          ? `${+value.toPrecision(6)} ms`
          : `${+(value / 1000).toPrecision(6)} s`;
      return { value, text, isTime: !!unit, left: code.slice(0, index), right: code.slice(index + all.length) };
    },
  );
}

export function shiftsIn({ was, is }: Rewrite): Shift[] {
  const shape = (code: string) =>
    code
      .replace(/\b(time\.\w+) ?\* ?(\d+)\b/g, "$2 * $1")
      .replace(/(?<![\w.] ?\*? ?)\btime\.(?=Second|Minute)/g, "1 * time.");
  const bare = (code: string) => code.replace(QUANTITY, "#").replace(/^[\w, ]+ := |[ ;]/g, "");
  const [from, to] = [shape(was), shape(is)];
  if (bare(from) !== bare(to)) return [];
  const old = quantitiesIn(from);
  return quantitiesIn(to).flatMap((now, at) => {
    const { value = now.value, text, isTime } = old[at] ?? {};
    if (value === now.value || isTime !== now.isTime) return [];
    return { ...now, grew: now.value > value, text: `${text} → ${now.text}` };
  });
}

// Days of use in two terminals, against a model that knows which work is open and where.

import fc from "fast-check";
import { expect } from "vitest";
import { inFull, Seat } from "../../harness/day.ts";
import { test } from "../../harness/fixtures.ts";

const BRANCHES = ["main", "left", "right"];
const MOVES = "start start ask edit edit edit handOver handOver crash switch switch stash merge finish drop".split(" ");
const step = fc.record({ move: fc.constantFrom(...MOVES), seat: fc.nat(1), choice: fc.nat(5) });

/** A word that has nothing in common with another work's. */
const topicOf = (number) => `${String.fromCharCode(97 + (number % 26), 97 + Math.floor(number / 26))}qzk`;

class Day {
  /** Each piece of work is `{topic, branch, isSaved, seat}`. `seat` has it in hand, or may have. */
  open = [];
  /** Also that which may have ended. */
  all = [];
  seats = [];
  branch = "main";

  constructor(repo) {
    this.repo = repo;
  }

  async start(index) {
    const seat = this.seats[index] ?? new Seat(this.repo);
    const told = inFull(await seat.start(this.seats[index] ? "clear" : "startup"));
    this.seats[index] = Object.assign(seat, { work: undefined });
    const own = this.open.filter((work) => work.branch === this.branch && (work.seat ?? seat) === seat);
    const mentioned = this.all.filter(({ topic }) => told.includes(`Build ${topic}`));
    if (own.length > 0)
      expect(
        mentioned.filter(({ branch }) => branch === this.branch),
        told,
      ).not.toEqual([]);
    seat.led = mentioned.length === 1 && own.includes(mentioned[0]) ? mentioned[0] : undefined;
    const lead = /Recovered "Build (\w+)|Next: Test (\w+)/.exec(seat.notice)?.slice(1).find(Boolean);
    if (own.length > 0 && lead) expect(this.all.find(({ topic }) => topic === lead).branch, told).toBe(this.branch);
    return seat;
  }

  async ask(index) {
    const seat = this.seats[index] ?? (await this.start(index));
    await seat.ask("Which version of git is this?");
  }

  /** A session either goes on with what it was told, or begins something else. */
  async edit(index, choice) {
    const seat = await this.start(index);
    const goesOn = seat.led && choice % 2 === 0;
    seat.work = goesOn ? seat.led : { topic: topicOf(this.all.length), branch: this.branch };
    if (!goesOn) for (const list of [this.all, this.open]) list.push(seat.work);
    await seat.edit(goesOn ? "continue" : `Build ${seat.work.topic}`, `${seat.work.topic}.txt`);
    Object.assign(seat.work, { seat, isUnseen: !goesOn });
  }

  async handOver(index) {
    const { work } = this.seats[index] ?? {};
    if (!this.open.includes(work)) return;
    const change = {
      goal: `Build ${work.topic}`,
      nextSteps: [`Test ${work.topic}`],
      work: work.isUnseen ? "new" : undefined,
    };
    expect(await this.seats[index].handOver(change)).toContain("Saved generation");
    Object.assign(work, { branch: this.branch, isSaved: true, isUnseen: false });
  }

  async crash(index) {
    const seat = this.seats[index];
    await seat?.close();
    for (const work of this.all)
      if (seat && work.seat === seat) Object.assign(work, { seat: undefined, isUnseen: false });
    this.seats[index] = undefined;
  }

  stash() {
    return this.repo.git("stash", "--quiet", "--include-untracked");
  }

  async switch(_, choice) {
    await (choice < 3 ? this.stash() : this.repo.commit("mine"));
    this.branch = BRANCHES[choice % 3];
    await this.repo.git("switch", "--quiet", this.branch);
  }

  async merge(_, choice) {
    const merged = BRANCHES[1 + (choice % 2)];
    await this.switch(_, 3);
    await this.repo.git("merge", "--quiet", "--no-edit", merged);
    this.open = this.open.filter(({ branch }) => branch !== merged);
    for (const index of [0, 1]) if (this.seats[index]?.work?.branch === merged) await this.crash(index);
  }

  async finish(index) {
    const { work } = this.seats[index] ?? {};
    if (!this.open.includes(work) || !work.isSaved || work.branch !== this.branch) return;
    expect(await this.seats[index].run(["done"])).toContain(`Ended "Build ${work.topic}"`);
    await this.#expectEnded(work);
  }

  async drop(_, choice) {
    const work = this.open.filter(({ seat }) => !seat).at(choice % 2);
    if (!work) return;
    await this.repo.cli("drop", (await this.#listed()).find(({ title }) => title.includes(work.topic)).id);
    await this.#expectEnded(work);
  }

  async #expectEnded(work) {
    this.open = this.open.filter((other) => other !== work);
    expect(JSON.stringify(await this.#listed())).not.toContain(work.topic);
  }

  async #listed() {
    return (await this.repo.json("status")).work;
  }

  /** What a running session has begun is on record once it saves or ends. */
  async check() {
    const listed = (await this.#listed()).map(({ title, branch }) => `${title} on ${branch}`);
    const known = this.open.filter(({ isUnseen }) => !isUnseen);
    expect(listed).toEqual(expect.arrayContaining(known.map(({ topic, branch }) => `Build ${topic} on ${branch}`)));
  }
}

const SEEDS = (process.env.SEEDS ?? "1 2 3").split(" ").map(Number);

test.for(SEEDS)(
  "days of use lose no work, and lead with that of their place (seed %i)",
  { tags: "exhaustive" },
  async (seed, { repo }) => {
    for (const name of BRANCHES.slice(1)) await repo.git("branch", name);
    const day = new Day(repo);
    const done = [];
    for (const { move, seat, choice } of fc.sample(step, { seed, numRuns: 70, unbiased: true })) {
      done.push(`${move} ${seat} ${choice}`);
      try {
        await day[move](seat, choice);
        await day.check();
      } catch (cause) {
        throw new Error(`After: ${done.join(", ")}`, { cause });
      }
    }
    expect(day.all.length).toBeGreaterThan(3);
  },
);

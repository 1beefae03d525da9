import MiniSearch from "minisearch";
import { fold, shorten } from "#core/text/text.ts";
import { plain, stemOf, termsOf } from "./terms.ts";

export interface Searchable {
  text: string;
  /** What holds now goes before what once did. */
  weight: number;
}

/** A test that is far cheaper than indexing, and passes every text that the query could match. */
export function sieveFor(query: string): (text: string) => boolean {
  const stems = termsOf(query).map(stemOf);
  return (text) => {
    const haystack = plain(text).replaceAll("_", "");
    return stems.some((stem) => haystack.includes(stem));
  };
}

/** Best first, by BM25. */
export function rank<T extends Searchable>(all: readonly T[], query: string): T[] {
  const passes = sieveFor(query);
  const items = all.filter(({ text }) => passes(text));
  const index = new MiniSearch({ fields: ["text"], tokenize: termsOf, processTerm: (term) => term });
  index.addAll(items.map(({ text }, id) => ({ id, text })));
  const results = index.search(query, {
    // The last character of an unspaced run matches far too much, unless it is all there is.
    tokenize: (text) =>
      termsOf(text).filter((term, _, terms) => terms.length === 1 || term.length > 1 || /\w/.test(term)),
    processTerm: (term) => [...new Set([term, stemOf(term)])],
    prefix: (term) => term.length > 2 || !/\w/.test(term),
    boostDocument: (id) => items[id]?.weight ?? 1,
  });
  return results.flatMap(({ id }) => items[id] ?? []);
}

/** The stretch of a long text where the query's longest word turns up. */
export function excerpt(text: string, query: string, max: number): string {
  const line = fold(text);
  const haystack = plain(line);
  const places = termsOf(query)
    .sort((a, b) => b.length - a.length)
    .map((term) => haystack.indexOf(stemOf(term)));
  const start = line.length <= max ? 0 : (places.find((at) => at !== -1) ?? 0) - max / 4;
  return shorten(start > 0 ? `…${line.slice(start).toWellFormed()}` : line, max);
}

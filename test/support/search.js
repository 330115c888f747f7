// Runs the picker's search over a list of lines, in this process.
import { LineList } from '#lib/pick/items/line-list';
import { Search } from '#lib/pick/match/search';
import { range } from './run.js';

export function listOf(lines) {
  const list = new LineList();
  for (let at = 0; at < lines.length; at += 7) list.addAll(lines.slice(at, at + 7));
  return list;
}

export function finished(list, query, options = {}, previous = undefined) {
  const search = new Search(list, query, options, previous);
  search.finish();
  return search;
}

export const itemsOf = (search) => range(search.count, (position) => search.itemAt(position));
export const matches = (lines, query, options) =>
  itemsOf(finished(listOf(lines), query, options)).map((item) => lines[item]);

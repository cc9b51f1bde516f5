// How many of each kind of PMI element one file has, or each file of a batch.

import { element, table } from "./dom.js";

/** @import { FileReport } from "./data.js" */

/** Of a larger batch, the table has only the totals. */
const MOST_COLUMNS = 30;

/** @param {FileReport[]} files */
export function coverageTable(files) {
  const having = files.filter((file) => file.coverage.length > 0);
  /** @type {Map<string, Map<string, Map<FileReport, number>>>} */
  const groups = new Map();
  for (const file of having) {
    for (const [group, name, count] of file.coverage) {
      const kinds = groups.get(group) ?? new Map();
      groups.set(group, kinds.set(name, (kinds.get(name) ?? new Map()).set(file, count)));
    }
  }
  const isBatch = files.length > 1;
  const columns = isBatch && having.length <= MOST_COLUMNS ? having : [];
  const body = element("tbody", {});
  for (const [group, kinds] of groups) {
    for (const [name, counts] of [...kinds].sort(([a], [b]) => a.localeCompare(b))) {
      const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
      const figures = isBatch ? [total, counts.size, ...columns.map((file) => counts.get(file))] : [total];
      body.append(element("tr", {}, element("td", { className: "faint" }, group), element("td", {}, name),
        ...figures.map((figure) => element("td", { className: "number" }, figure?.toLocaleString("en")))));
    }
  }
  const headings = ["Group", "Element", ...(isBatch ? ["Total", "Files", ...columns.map((file) => file.path.replace(/.*[/\\]/, ""))] : ["Count"])];
  return element("div", { className: "coverage" }, table(headings, [...headings.keys()].slice(2), body));
}

// Building elements. Text from a file only ever becomes a text node.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) node.append(child);
  return node;
}

/** @param {string} tone @param {string} text */
export function badge(tone, text = tone) {
  return element("span", { className: `badge ${tone}` }, text);
}

/** @param {import("./data.js").Verdict} verdict @param {string} title @param {Child[]} details */
export function heading(verdict, title, ...details) {
  return element("header", { className: verdict.tone },
    element("h1", {}, badge(verdict.tone, verdict.word), title), element("p", {}, verdict.counts), ...details);
}

/** @param {[string, string][]} facts */
export function factList(facts) {
  const list = element("dl", {});
  for (const [name, value] of facts) list.append(element("div", {}, element("dt", {}, name), element("dd", {}, value)));
  return list;
}

/** @param {string} label @param {string[]} values */
export function filterMenu(label, values) {
  const options = [...new Set(values)].map((value) => element("option", { value }, value));
  return element("select", { ariaLabel: label }, element("option", { value: "" }, label), ...options);
}

/** @param {string[]} headings @param {number[]} numeric @param {HTMLElement} body */
export function table(headings, numeric, body) {
  const cells = headings.map((heading, column) =>
    element("th", { className: numeric.includes(column) ? "number" : "" }, heading));
  return element("table", {}, element("thead", {}, element("tr", {}, ...cells)), body);
}

/**
 * Appends rows a page at a time, so that a long list opens at once.
 * @template T
 * @param {HTMLElement} parent
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} row
 * @param {number} size
 */
export function appendPaged(parent, items, row, size = 50) {
  parent.append(...items.slice(0, size).map(row));
  const rest = items.slice(size);
  if (rest.length === 0) return;
  const more = element("button", { className: "link" }, `Show more (${rest.length} left)`);
  const holder = parent.tagName === "TBODY"
    ? element("tr", {}, element("td", { colSpan: 9 }, more))
    : element("p", {}, more);
  more.onclick = () => {
    holder.remove();
    appendPaged(parent, rest, row, 500);
  };
  parent.append(holder);
}

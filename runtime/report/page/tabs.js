// The lists beside the 3D view.

import { appendPaged, badge, element, filterMenu, table } from "./dom.js";
import { frame, lettering } from "./frames.js";

/** @import { Finding, Group, Item, Property, TreeNode } from "./data.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Child } from "./dom.js" */

/** @param {Stage} stage @param {number[]} pieces @param {string} className @param {Child[]} children */
function choosableRow(stage, pieces, className, ...children) {
  const row = element("button", { className: `row ${className}` }, ...children);
  row.onclick = () => stage.choose(row, pieces);
  return row;
}

/** @param {Group} group @param {Finding[]} findings @param {Stage} stage @param {boolean} open */
function groupSection(group, findings, stage, open) {
  const filtered = findings.length < group.findings.length;
  const summary = element("summary", {}, badge(group.severity), element("code", {}, [group.code, ...group.also].join(", ")),
    element("span", { className: "faint" }, filtered ? `${findings.length} of ${group.count}` : `${group.count}×`),
    element("span", { className: "faint impact" }, group.impact),
    element("span", { className: "gist" }, group.gist));
  const body = element("div", {}, ...group.remarks.map((remark) => element("p", {}, remark)),
    group.rule && element("pre", {}, group.rule));
  appendPaged(body, findings, (finding) => choosableRow(stage, finding.pieces ?? [], "finding",
    element("b", {}, finding.place), ` ${finding.message}`,
    finding.source && element("code", {}, finding.source),
    ...(finding.why ?? []).map((line) => element("code", { className: "why" }, line))), 10);
  const unlisted = group.count - group.findings.length;
  if (unlisted > 0) body.append(element("p", { className: "faint" }, `${unlisted} more are listed by --format json.`));
  const section = element("details", { className: "group", open }, summary, body);
  summary.onclick = () => stage.choose(null, section.open ? [] : findings.flatMap((finding) => finding.pieces ?? []));
  return section;
}

/** @param {Group[]} groups @param {Stage} stage */
export function findingsTab(groups, stage) {
  if (groups.length === 0) return element("p", { className: "empty" }, "No findings.");
  const search = element("input", { type: "search", placeholder: "Code, #instance, part or text", ariaLabel: "Search findings" });
  const severity = filterMenu("Any severity", groups.map((group) => group.severity));
  const check = filterMenu("Any check", groups.map((group) => group.check));
  const impact = filterMenu("Any impact", groups.map((group) => group.impact));
  const list = element("div", {});
  const refresh = () => {
    const wanted = search.value.trim().toLowerCase();
    const instance = /^#\d+$/.test(wanted) ? new RegExp(`${wanted}\\b`) : null;
    /** @param {(string | undefined)[]} texts */
    const matches = (...texts) => texts.some((text = "") => instance?.test(text) ?? text.toLowerCase().includes(wanted));
    const kept = groups
      .filter((group) => [group.severity, ""].includes(severity.value) && [group.check, ""].includes(check.value))
      .filter((group) => [group.impact, ""].includes(impact.value))
      .map((group) => ({
        group,
        findings: matches(group.code, ...group.also)
          ? group.findings
          : group.findings.filter(({ place, message, source }) => matches(place, message, source)),
      }))
      .filter(({ findings }) => findings.length > 0);
    list.replaceChildren(...kept.map(({ group, findings }) => groupSection(group, findings, stage, kept.length === 1)));
    if (kept.length === 0) list.append(element("p", { className: "empty" }, "No finding matches."));
  };
  search.oninput = severity.onchange = check.onchange = impact.onchange = refresh;
  refresh();
  return element("div", {}, element("div", { className: "filters" }, search, severity, check, impact), list);
}

/** @param {Property[]} properties @param {Stage} stage */
export function propertiesTab(properties, stage) {
  const grade = filterMenu("Any grade", properties.map((property) => property.grade));
  const kind = filterMenu("Any kind", properties.map((property) => property.kind));
  const body = element("tbody", {});
  /** @param {Property} property */
  const row = (property) => {
    const line = element("tr", { className: "property" },
      element("td", {}, badge(property.grade)),
      element("td", {}, element("button", { className: "link" }, property.kind), ` ${property.words}`,
        element("small", {}, [property.subject, property.place].filter(Boolean).join(" · "))),
      ...[property.declared, property.computed, property.deviation].map((text) => element("td", { className: "number" }, text)));
    line.onclick = () => stage.choose(line, property.pieces);
    return line;
  };
  const refresh = () => {
    body.replaceChildren();
    appendPaged(body, properties.filter((property) =>
      [property.grade, ""].includes(grade.value) && [property.kind, ""].includes(kind.value)), row, 200);
  };
  grade.onchange = kind.onchange = refresh;
  refresh();
  return element("div", {}, element("div", { className: "filters" }, grade, kind),
    table(["Grade", "Property", "Declared", "Computed", "Deviation"], [2, 3, 4], body));
}

/** @param {Item[]} items @param {Stage} stage */
export function itemsTab(items, stage) {
  const list = element("div", {});
  for (const section of new Set(items.map((item) => item.section))) {
    const rows = element("div", {}, element("h2", {}, section));
    appendPaged(rows, items.filter((item) => item.section === section), (item) => choosableRow(stage, item.pieces, "item",
      element("span", {},
        item.text && element("span", { className: "callout" }, ...lettering(item.text)),
        item.frame.length > 0 && frame(item.symbol, item.frame)),
      element("span", { className: "faint" }, item.detail)), 200);
    list.append(rows);
  }
  return list;
}

/** @param {TreeNode[]} nodes @param {Stage} stage */
export function treeTab(nodes, stage) {
  /** @type {number[][]} */
  const children = nodes.map(() => []);
  /** @type {number[]} */
  const roots = [];
  nodes.forEach(({ parent }, number) => (parent === null ? roots : children[parent]).push(number));
  /** @param {number} number */
  const family = (number) => {
    const members = [number];
    for (const member of members) for (const child of children[member]) members.push(child);
    return members;
  };
  /** @param {number[]} numbers @param {boolean} checked @returns {HTMLElement} */
  const branch = (numbers, checked) => {
    const list = element("ul", {});
    appendPaged(list, numbers, (number) => {
      const box = element("input", { type: "checkbox", checked, ariaLabel: "Show" });
      const row = element("button", { className: "row" }, nodes[number].name);
      const fold = element("button", { className: "link", disabled: children[number].length === 0, ariaLabel: "Fold or unfold" });
      const entry = element("li", {}, element("div", {}, fold, box, row));
      /** @type {HTMLElement | null} */
      let below = null;
      fold.onclick = () => {
        if (below) below.hidden = !below.hidden;
        else below = entry.appendChild(branch(children[number], box.checked));
        fold.textContent = below.hidden ? "▸" : "▾";
      };
      row.onclick = () => stage.choose(row, [], family(number));
      box.onchange = () => {
        for (const other of entry.querySelectorAll("input")) other.checked = box.checked;
        stage.show(family(number), box.checked);
      };
      if (!fold.disabled) fold.textContent = "▸";
      if (nodes.length <= 200 || nodes[number].parent === null) fold.click();
      return entry;
    }, 200);
    return list;
  };
  return element("div", { className: "tree" }, branch(roots, true));
}

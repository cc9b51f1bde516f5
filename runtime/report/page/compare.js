// The page of a comparison: the differences, beside both models.

import { appendPaged, badge, element, filterMenu, heading } from "./dom.js";
import { Stage } from "./stage.js";

/** @import { Comparison, Light } from "./data.js" */

const CHANGE_TONES = new Map([["added", "green"], ["removed", "red"], ["trimmed", "note"]]);

/** @param {Comparison} comparison */
export function comparisonView({ verdict, uncompared, differences, sides }) {
  // One tint for all, or a part could have another in each model.
  for (const body of sides.flatMap(({ scene }) => scene?.bodies ?? [])) body.tint = 0;
  const old = new Stage(sides[0].scene), stages = [old, new Stage(sides[1].scene, old)];
  stages.forEach((stage, side) => stage.node.append(element("h2", {}, `${["Old", "New"][side]}: ${sides[side].path}`)));
  /** @param {(light: Light, number: number) => boolean} isLit */
  const light = (isLit) => stages.forEach((stage, side) => {
    const lights = sides[side].lights.filter(isLit);
    stage.choose(null, lights.flatMap(({ pieces }) => pieces), lights.flatMap(({ nodes }) => nodes));
  });
  const kind = filterMenu("Any kind", differences.map((difference) => difference.kind));
  const part = filterMenu("Any part", differences.map((difference) => difference.part));
  const isListed = (/** @type {number} */ number) =>
    [differences[number].kind, ""].includes(kind.value) && [differences[number].part, ""].includes(part.value);
  const lightListed = () => light(({ early }, number) => early && isListed(number));
  const list = element("div", {});
  /** @param {number} number */
  const row = (number) => {
    const { change, part: name, message } = differences[number];
    const button = element("button", { className: "row" }, badge(CHANGE_TONES.get(change) ?? "yellow", change), element("b", {}, name), ` ${message}`);
    button.onclick = () => {
      const chosen = list.querySelector(".chosen");
      chosen?.classList.remove("chosen");
      if (chosen === button) return lightListed();
      button.classList.add("chosen");
      return light((_, other) => other === number);
    };
    return button;
  };
  const refresh = () => {
    list.replaceChildren(...differences.length > 0 ? [] : [element("p", { className: "empty" }, "No differences.")]);
    appendPaged(list, [...differences.keys()].filter(isListed), row, 200);
    lightListed();
  };
  kind.onchange = part.onchange = refresh;
  refresh();
  const gaps = uncompared.slice(0, 5).map((gap) => `Not compared: ${gap}`);
  if (uncompared.length > 5) gaps.push(`${uncompared.length - 5} more are listed by --format json.`);
  const filters = element("div", { className: "filters", hidden: differences.length === 0 }, kind, part);
  return [
    heading(verdict, `${sides[0].path} and ${sides[1].path}`, ...gaps.map((gap) => element("p", { className: "gap" }, gap))),
    element("main", { className: "comparison" },
      element("section", { className: "panel" }, element("div", { className: "tab" }, filters, list)), ...stages.map(({ node }) => node)),
  ];
}

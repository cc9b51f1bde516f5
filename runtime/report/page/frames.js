// Feature control frames. The symbols are drawn, because few fonts have them.

import { element } from "./dom.js";

/** @param {number} radius */
const ring = (radius) => `M${10 - radius} 10a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
/** @param {number} x */
const arrow = (x) => `M${x} 17l7-14l-.6 6.2l-4-2l4.6-4.2`;

/** Paths in a square of 20. */
const SYMBOLS = new Map([
  ["angularity", "M18 16H2L16 4"],
  ["circular_runout", arrow(6)],
  ["coaxiality", ring(8) + ring(4.5)],
  ["concentricity", ring(8) + ring(4.5)],
  ["cylindricity", `${ring(5)}M1.5 16L8 1.5M12 18.5L18.5 4`],
  ["flatness", "M1 15L6 5H19L14 15Z"],
  ["line_profile", "M2 14a8 8 0 0 1 16 0"],
  ["parallelism", "M3 17L10 3M10 17L17 3"],
  ["perpendicularity", "M2 17H18M10 17V3"],
  ["position", `${ring(5.5)}M10 1V19M1 10H19`],
  ["roundness", ring(7)],
  ["straightness", "M2 10H18"],
  ["surface_profile", "M2 14a8 8 0 0 1 16 0Z"],
  ["symmetry", "M5 6H15M1 10H19M5 14H15"],
  ["total_runout", `${arrow(2)}${arrow(11)}M2 17H11`],
]);

/** @param {string} name @param {string} fallback */
function symbol(name, fallback) {
  const outline = SYMBOLS.get(name);
  if (!outline) return fallback;
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", outline);
  return svg;
}

/** Text with its circled letters drawn. @param {string} text */
export function lettering(text) {
  return text.replaceAll("⌀", "Ø").split(/([Ⓐ-Ⓩ])/).map((run, position) =>
    position % 2 ? element("span", { className: "circled" }, run.normalize("NFKC")) : run);
}

/**
 * With a symbol, the first compartment of the first line is drawn as that symbol and spans all lines.
 * @param {string | null} name
 * @param {string[][]} lines
 */
export function frame(name, lines) {
  const drawn = element("span", { className: "frame" });
  if (name) {
    const title = name.replaceAll("_", " ");
    const first = element("span", { className: "cell", title, role: "img" }, symbol(name, lines[0][0]));
    first.style.gridRow = `span ${lines.length}`;
    drawn.append(first);
  }
  for (const line of lines) {
    const cells = line.slice(name ? 1 : 0).map((text) => element("span", { className: "cell" }, ...lettering(text)));
    drawn.append(element("span", { className: "line" }, ...cells));
  }
  return drawn;
}

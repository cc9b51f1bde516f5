// Chooses the view that a model with annotations opens on.

import { cross, dot, unit } from "./camera.js";

/** @import { Vector } from "./data.js" */

/** @type {Vector[]} */
const UPS = [[0, 0, 1], [0, 1, 0], [1, 0, 0], [0, 0, -1], [0, -1, 0], [-1, 0, 0]];

/**
 * The slanted view from which the most annotations are seen from the front and read from left
 * to right.
 * @param {{normal: Vector, reading: Vector}[]} planes One for each annotation.
 */
export function readableView(planes) {
  const steps = [-1, -0.55, 0.55, 1];
  const eyes = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => unit([x, y, z]))));
  let best = null, highest = 0;
  for (const up of UPS) {
    for (const toward of eyes) {
      const right = unit(cross(up, toward));
      // Of views that are equally good, one from above is the more familiar.
      let score = dot(toward, up) > 0 ? 1e-3 : 0;
      for (const { normal, reading } of planes) {
        const front = dot(normal, toward), along = dot(reading, right);
        if (front > 0) score += along > -0.1 ? 1 + front * Math.max(along, 0) : -0.5;
      }
      if (score > highest + 1e-6 && score > 0.01) [best, highest] = [{ toward, up }, score];
    }
  }
  return best;
}

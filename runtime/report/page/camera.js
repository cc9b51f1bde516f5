// An orthographic camera, and the little linear algebra that it needs.

/** @import { Vector } from "./data.js" */

/** @param {Vector} a @param {Vector} b */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @param {Vector} a @param {Vector} b @returns {Vector} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @param {Vector} a @param {Vector} b @param {number} times @returns {Vector} */
const plus = (a, b, times) => [a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times];
/** @param {Vector} a */
export const unit = (a) => plus([0, 0, 0], a, 1 / Math.hypot(...a));

/**
 * The point at `index` of `positions`, moved by a column-major matrix.
 * @param {number[]} m @param {ArrayLike<number>} positions @param {number} index @returns {Vector}
 */
export function transformed(m, positions, index) {
  const x = positions[3 * index], y = positions[3 * index + 1], z = positions[3 * index + 2];
  return [
    m[0] * x + m[4] * y + m[8] * z + m[12],
    m[1] * x + m[5] * y + m[9] * z + m[13],
    m[2] * x + m[6] * y + m[10] * z + m[14],
  ];
}

/** A direction, turned by a column-major matrix. @param {number[]} m @param {Vector} direction */
export const turned = (m, direction) => unit(plus(transformed(m, direction, 0), [m[12], m[13], m[14]], -1));

export class Camera {
  /** @type {Vector} */ right = [1, 0, 0];
  /** @type {Vector} */ up = [0, 1, 0];
  /** @type {Vector} */ toward = [0, 0, 1];
  /** @type {Vector} */ centre = [0, 0, 0];
  /** Half of the height in view. */
  reach = 1;
  /** The radius of a ball about the origin that holds the scene. */
  radius = 0;

  /** @param {Vector} toward @param {Vector} up */
  look(toward, up) {
    const right = cross(up, toward);
    if (!(Math.hypot(...right) > 0)) return;
    this.toward = unit(toward);
    this.right = unit(right);
    this.up = cross(this.toward, this.right);
  }

  /** Turns the model by a drag, in view heights. @param {number} x @param {number} y */
  turn(x, y) {
    const toward = unit(plus(this.toward, this.right, -4 * x));
    const up = plus(this.up, toward, -4 * y);
    this.look(plus(toward, this.up, 4 * y), up);
  }

  /** Moves the model by a drag, in view heights. @param {number} x @param {number} y */
  pan(x, y) {
    this.centre = plus(plus(this.centre, this.right, -2 * x * this.reach), this.up, 2 * y * this.reach);
  }

  /**
   * Zooms about a point, given in view heights from the middle.
   * @param {number} factor @param {number} x @param {number} y
   */
  zoom(factor, x, y) {
    this.pan(-x, -y);
    this.reach = Math.min(Math.max(this.reach * factor, this.radius * 1e-5), this.radius * 50);
    this.pan(x, y);
  }

  /** @param {Iterable<Vector>} points @param {number} aspect */
  fit(points, aspect) {
    const axes = [this.right, this.up, this.toward];
    const low = [Infinity, Infinity, Infinity];
    const high = [-Infinity, -Infinity, -Infinity];
    for (const point of points) {
      for (let axis = 0; axis < 3; axis++) {
        const along = dot(point, axes[axis]);
        low[axis] = Math.min(low[axis], along);
        high[axis] = Math.max(high[axis], along);
      }
    }
    if (low[0] > high[0]) return;
    this.centre = [0, 0, 0];
    axes.forEach((axis, n) => { this.centre = plus(this.centre, axis, (low[n] + high[n]) / 2); });
    this.reach = 0.6 * Math.max(high[1] - low[1], (high[0] - low[0]) / aspect) || this.radius;
  }

  /** The column-major matrix from the scene to clip space. @param {number} aspect */
  matrix(aspect) {
    const x = plus([0, 0, 0], this.right, 1 / (this.reach * aspect));
    const y = plus([0, 0, 0], this.up, 1 / this.reach);
    const z = plus([0, 0, 0], this.toward, -1 / (1.1 * this.radius));
    return [
      x[0], y[0], z[0], 0, x[1], y[1], z[1], 0, x[2], y[2], z[2], 0,
      -dot(x, this.centre), -dot(y, this.centre), 0, 1,
    ];
  }
}

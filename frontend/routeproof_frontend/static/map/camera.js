/** @import { Instance } from "../api/types.js" */
/** @import { Point } from "../charts/projection.js" */
/** @import { Picture } from "./picture.js" */
import { scaleAtZoom, View } from "./view.js";

const FAR_OUT = 4;

/** A lone stop is shown with the streets around it. */
export const closestFit = (/** @type {Instance} */ { coordinates }) =>
  coordinates === "degrees" ? scaleAtZoom(17) : Infinity;

/** Where a live map looks: at all the stops, at some points, or where the user has moved it. */
export class Camera {
  /** @type {View | Point[] | null} */
  #aim = null;

  /**
   * @param {Picture} picture
   * @param {() => {instance: Instance, points: Point[]}} subject All that there is to see.
   */
  constructor(picture, subject) {
    this.picture = picture;
    this.subject = subject;
  }

  get showsAll() {
    return this.#aim === null;
  }

  get view() {
    const aim = this.#aim;
    if (aim instanceof View) return new View(aim.centre, aim.scale, this.picture.size);
    return this.#around(aim ?? this.subject().points);
  }

  /** @param {Point[]} points */
  #around(points) {
    return View.around(points, this.picture.size, closestFit(this.subject().instance));
  }

  /** @param {View | Point[] | null} aim */
  look(aim) {
    this.#aim = aim;
    if (this.picture.size.width) this.picture.follow(this.view);
  }

  /** @param {Point} pixels */
  pan(pixels) {
    this.look(this.view.panned(pixels));
  }

  /** Whether there is little point in zooming further out. */
  get isFarOut() {
    return this.view.scale <= this.#around(this.subject().points).scale / FAR_OUT;
  }

  /**
   * @param {number} factor
   * @param {Point} [pixel]
   */
  zoom(factor, pixel) {
    const { view } = this;
    const { instance, points } = this.subject();
    const whole = this.#around(points).scale;
    const [least, most] =
      instance.coordinates === "degrees"
        ? [Math.min(whole, scaleAtZoom(2)), scaleAtZoom(19)]
        : [whole / 64, whole * 4096];
    const scale = Math.max(least, Math.min(most, view.scale * factor));
    this.look(view.scaled(scale, pixel ?? view.middle));
  }
}

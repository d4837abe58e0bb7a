/** The route that the user points at or has chosen, shared by a map and a table. */
export class Marking {
  /** @type {number | null} */
  hovered = null;
  /** @type {number | null} */
  chosen = null;
  /** @type {(() => void)[]} */
  #watchers = [];

  get current() {
    return this.hovered ?? this.chosen;
  }

  /** @param {() => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  /** @param {number | null} route */
  hover(route) {
    if (route === this.hovered) return;
    this.hovered = route;
    this.tell();
  }

  /** @param {number | null} route */
  toggle(route) {
    this.chosen = route === this.chosen ? null : route;
    this.tell();
  }

  tell() {
    for (const watcher of this.#watchers) watcher();
  }
}

/** Sets each route in the largest type that keeps it to one page. */

const POINTS = [10, 9.5, 9, 8.5, 8, 7.5, 7, 6.5];
/** Below this size, a stop's lines are run together first. */
const TIGHT_BELOW = 8.5;
/** For the list and its warnings: a page of US Letter, less its margins and the sheet's head. */
const ROOM_PX = (190 * 96) / 25.4;

const bodies = () => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".sheet-body")]);

/** Print styles cannot be measured, so those of the list hang on a class. */
function fit() {
  let tooLong = bodies();
  for (const points of POINTS) {
    for (const body of tooLong) {
      body.classList.add("on-paper");
      body.classList.toggle("run-in", points < TIGHT_BELOW);
      body.style.setProperty("--points", `${points}pt`);
    }
    tooLong = tooLong.filter((body) => body.offsetHeight > ROOM_PX);
  }
}

export function fitSheetsToPaper() {
  window.addEventListener("beforeprint", fit);
  window.addEventListener("afterprint", restore);
}

function restore() {
  for (const body of bodies()) body.classList.remove("on-paper", "run-in");
}

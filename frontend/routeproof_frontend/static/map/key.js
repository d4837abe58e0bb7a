/** @import { Instance } from "../api/types.js" */
/** @import { RoadPaths } from "./road-paths.js" */
/** @import { Scene } from "./scene.js" */

/**
 * What the map's signs mean.
 * @param {Instance} instance
 * @param {Scene} scene
 * @param {RoadPaths} roads
 */
export function keyText(instance, { marks, courses }, roads) {
  const isStraight = courses.some(({ legs }) => legs.some(({ isByRoad }) => !isByRoad));
  const isSettled = !roads.mayHaveRoads || roads.hasFailed || roads.hasGaps;
  const straight = roads.hasFailed
    ? "Lines are straight: the roads did not load"
    : "Lines are straight, not roads";
  const parts = [
    "◆ depot",
    marks.some(({ kind }) => kind === "stop") &&
      (courses.length ? "● stop" : "● stop, sized by its demand"),
    courses.length > 0 && "▸ direction",
    courses.some(({ marks }) => marks[0]?.isLooseEnd && marks.length > 1) && "■ first stop",
    courses.some(({ marks }) => marks.at(-1)?.isLooseEnd && marks.length > 1) && "■ last stop",
    marks.some(({ kind }) => kind === "missed") && "✕ left out",
    instance.coordinates === "degrees" && isStraight && isSettled && straight,
  ];
  return parts.filter(Boolean).join("\u2003");
}

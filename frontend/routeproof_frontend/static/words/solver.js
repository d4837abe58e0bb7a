/** @type {Record<string, string>} */
export const METHODS = {
  auto: "Automatic",
  cut: "Branch-and-cut",
  flow: "Two-commodity branch-and-cut",
  price: "Branch-cut-and-price",
  "cp-sat": "CP-SAT",
};

export const BRANCHING = {
  strong: "Strong branching",
  leg: "On a leg",
  demand: "On the set of most demand",
  size: "On the largest set",
  distance: "On the furthest set",
  "crossing-3": "On the set crossed nearest 3 times",
  "crossing-2.75": "On the set crossed nearest 2.75 times",
};

/** @type {Record<string, string>} */
export const CUT_FAMILIES = {
  capacity: "Capacity",
  balancing: "Balancing",
  comb: "Comb",
  framed: "Framed capacity",
  multistar: "Multistar",
  hypotour: "Hypotour",
  flow: "Flow",
  rank1: "Rank-1",
};

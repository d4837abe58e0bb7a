/** @type {Record<string, string>} */
export const METHODS = {
  auto: "Automatic",
  cut: "Branch-and-cut",
  flow: "Two-commodity branch-and-cut",
  price: "Branch-cut-and-price",
  "cp-sat": "CP-SAT",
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

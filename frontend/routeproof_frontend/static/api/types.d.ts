/** The parts of the API's answers that the page reads. /docs describes them in full. */

export type Variant = "closed" | "open" | "pickup" | "cumulative" | "weighted" | "relief";
export type Status = "optimal" | "feasible" | "infeasible" | "unknown";
export type State = "queued" | "running" | "finished" | "cancelled" | "failed";

export interface Glossary {
  labels: Record<string, string>;
  values: Record<string, Record<string, string>>;
  rewordings: [pattern: string, words: string][];
}

export interface Config {
  glossary: Glossary;
  key_required: boolean;
  geocoder: boolean;
  signed_in: boolean;
  tile_url: string | null;
  tile_attribution: string | null;
  osm_tile_url: string | null;
  street_maps: StreetMap[];
  profiles: string[];

  limits: { body_bytes: number; customers: number };
}

export interface StreetMap {
  id: string;
  /** South, west, north and east. Null until it is indexed. */
  bounds: [number, number, number, number] | null;
  levels: number[];
  is_openstreetmap: boolean;
}

/** routeproof_api/streets/index.py describes it. */
export interface StreetTile {
  extent: number;
  shapes: Record<string, number[][]>;
  names: Record<string, string[]>;
}

export interface Page<Item> {
  items: Item[];
  next?: string | null;
}

export interface Problem {
  addresses?: import("../views/start/addresses.js").Unsettled;
  detail?: string;
  field?: string | null;
  line?: number | null;
  errors?: { detail: string; field?: string | null; line?: number | null }[];
  table?: Table | null;
  vehicle_table?: Table | null;
  rows?: { line: number; cells: string[] }[];
  /** Where only a depot or the roads are at fault. */
  stops?: Instance;
}

/** The earliest and the latest. Null leaves a side open. */
export type TimeWindow = [number | null, number | null];

/** A number, or an amount for each named load. */
export type Quantity = number | Record<string, number>;
export type Penalty = number | "auto";

export interface VehicleType {
  id: string;
  count: number | "unlimited";
  capacity?: Quantity;
  /** Absent is as the variant has it, and null is no depot. */
  start?: string | null;
  end?: string | null;
  shift?: TimeWindow;
  skills?: string[];
  fixed_cost?: number;
  distance_cost?: number;
  time_cost?: number;
  profile?: string;
  details?: Record<string, string>;
}

export interface Stop {
  id: string;
  demand?: Quantity;
  pickup?: Quantity;
  skills?: string[];
  penalty?: Penalty;
  priority?: number;
  late_cost?: number;
  x?: number;
  y?: number;
  lat?: number;
  lon?: number;
  service_time?: number;
  deadline?: number | null;
  windows?: TimeWindow[];
  details?: Record<string, string>;
}

/** A spreadsheet as the server understood it. */
export interface Table {
  header: string[];
  columns: Record<string, string | null>;
  candidates: Record<string, string[]>;
  sample: string[][];
  sheets: string[];
  sheet: string | null;
}

/** Each is absent or null where it is not known. */
export interface Units {
  time_unit?: "s" | "min" | "h" | null;
  distance_unit?: "m" | "km" | "mi" | null;
  load_unit?: string | null;
}

export interface Instance extends Units {
  /** Absent until it is stored. */
  id?: string;
  name: string;
  size: number;
  total_demand: Quantity;
  coordinates: "plane" | "degrees" | null;
  has_distances: boolean;
  has_durations: boolean;
  has_type_matrices: boolean;
  has_pickups: boolean;
  has_demand_sd: boolean;
  has_deadlines: boolean;
  scenarios: number;
  capacity: Quantity | null;
  penalty: Penalty | null;
  capacities: number[] | null;
  supply: number | null;
  vehicles: number | "min" | "min+1" | null;
  rounding: string | null;
  max_route_length: number | null;
  speed: number | null;
  speed_kmh?: number | null;
  variant: Variant | null;
  shift?: TimeWindow | null;
  warnings: string[];
  depot: Stop;
  /** All of them, where there are several. */
  depots?: Stop[];
  fleet?: VehicleType[];
  customers: Stop[];
  fixed_cost?: number | null;
  roads?: { far_stops: { id: string }[]; unreachable: string[] } | null;
  /** These four come only with a preview. */
  table?: Table | null;
  vehicle_table?: Table | null;
  detail_kinds?: Record<string, string | null>;
  far_from_others?: string[];
}

export interface Options {
  [name: string]: unknown;
  variant?: Variant | null;
  vehicles?: number | "min" | "min+1" | "unlimited" | null;
  penalty?: Penalty | null;
  late_cost?: number | null;
  use_all_vehicles?: boolean;
  capacity?: number | null;
  fixed_cost?: number;
  speed?: number | null;
  speed_kmh?: number | null;
  weigh_by?: "time" | "distance";
  demand_model?: string;
  risk?: number;
  time_limit?: number;
  initial_routes?: string[][] | null;
  locked_routes?: (string[] | { stops: string[]; vehicle_type?: string | null })[] | null;
}

export interface Example {
  id: string;
  title: string;
  description: string;
  options: Options;
}

export interface Route {
  stops: string[];
  load: Quantity;
  vehicle_type?: string | null;
  distance: number;
  arrivals: number[];
  duration: number;
  /** These three are absent from results of the first release. */
  departure?: number;
  service_starts?: number[];
  end_time?: number;
  vehicle?: number;
  delivered?: number[];
  overflow_probability?: number;
  locked?: boolean;
}

export interface SweepPoint {
  risk: number | null;
  status: Status;
  objective: number | null;
  lower_bound: number | null;
  reliability: number | null;
  fresh_reliability?: Result["fresh_reliability"] | null;
  routes: string[][];
  vehicle_types?: string[] | null;
}

export interface Result extends Units {
  status: Status;
  stopped_by: "time_limit" | "gap" | "node_limit" | "memory" | "request" | null;
  objective: number | null;
  lower_bound: number | null;
  root_bound: number | null;
  routes: Route[];
  nodes: number;
  method: string;
  cuts: Record<string, number>;
  options: Options;
  warnings: string[];
  reason: string | null;
  provisional?: boolean;
  unserved?: string[];
  unserved_reasons?: { stop: string; cause: string; message: string }[];
  /** How many routes the job was told to keep. */
  locked_routes?: number;
  coverage?: { left_out: number; priority_left_out: number; proved: boolean };
  added_costs?: ("fixed_cost" | "rates" | "penalty" | "late_cost")[];
  initial_objective?: number;
  unmet?: number;
  reliability?: number;
  fresh_reliability?: {
    estimate: number;
    low: number;
    high: number;
    confidence: number;
    draws: number;
  };
  statistical_bound?: { value: number; confidence: number; replications: number };
  sweep?: SweepPoint[];
}

export interface JobItem {
  id: string;
  name: string | null;
  reference: string | null;
  instance_id: string;
  instance_name: string;
  size: number;
  state: State;
  attempts: number;
  error: string | null;
  options: Options;
  variant: Variant;
  status: Status | null;
  objective: number | null;
  lower_bound: number | null;
  gap: number | null;
  left_out: number | null;
  objective_unit: string | null;
  doubts?: { cause: "off_roads" | "position" | "time_unit"; brief: string; message: string }[];
  created_at: string;
  time_limit: number;
  seconds: number;
  stop_requested: boolean;
  can_extend: boolean;
}

export interface Job extends JobItem {
  result: Result | null;
  has_edit?: boolean;
}

export interface Bound {
  seq: number;
  seconds: number;
  lower: number | null;
  upper: number | null;
  nodes: number;
}

/** One of the ever better plans that a run has found. */
export interface PlanItem {
  seq: number;
  seconds: number;
  objective: number;
}

export interface Plan extends PlanItem {
  result: Result;
}

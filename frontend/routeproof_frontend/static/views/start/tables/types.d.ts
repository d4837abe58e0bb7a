/** The edits as the page holds them. Times are minutes and distances km, where units are known. */

import type { Stop, TimeWindow } from "../../../api/types.js";

/** Text that is no number goes to the server as it is, which says what is wrong with it. */
export type Typed = number | string | null;

export interface StopEdit {
  /** The page's own name for the row, which outlasts renaming. */
  key: string;
  /** Its id as it was read. A stop that is added has none. */
  stop?: string;
  remove?: boolean;
  depot?: boolean;
  id?: string;
  position?: string;
  demand?: Record<string, Typed>;
  pickup?: Record<string, Typed>;
  windows?: string;
  service_time?: Typed;
  skills?: string;
  details?: Record<string, string>;
}

export interface StopRow {
  key: string;
  id: string;
  isDepot: boolean;
  read?: Stop;
  edit?: StopEdit;
}

export type Figure =
  | "fixed_cost"
  | "distance_cost"
  | "time_cost"
  | "speed_factor"
  | "max_route_length"
  | "max_duration"
  | "max_driving_time"
  | "max_distance"
  | "max_stops";

export interface TypeRow extends Partial<Record<Figure, Typed>> {
  key: string;
  /** The type as it was read, whose own matrices it keeps. */
  like?: string;
  id: string;
  count: Typed;
  capacity: Record<string, Typed>;
  /** The key of a depot's row. Absent is the usual depot, and null is none. */
  start?: string | null;
  end?: string | null;
  shift?: string | TimeWindow;
  skills?: string | string[];
  profile?: string;
  details?: Record<string, string>;
}

export interface Edits {
  stops: StopEdit[];
  /** Absent while the vehicles are as they were read. Empty is one plain kind. */
  fleet?: TypeRow[];
  /** What the fleet's capacities measure. */
  loads?: string[];
  /** The fleet came from the browser's memory. The notes say what did not carry over. */
  recalled?: { notes: string[] };
}

/** Without a key, it is about no one row. */
export interface Fault {
  table: "stops" | "fleet";
  key?: string;
  field: string;
  message: string;
}

export interface Column<Row> {
  /** The field, as the server's errors name it. */
  name: string;
  title: string;
  /** In characters. */
  width: number;
  /** Undefined where the row has no such cell. */
  text: (row: Row) => string | undefined;
  set: (row: Row, text: string) => void;
  choices?: [value: string, label: string][];
  blank?: string;
  numeric?: boolean;
  changed?: (row: Row) => boolean;
}

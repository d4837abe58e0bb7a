/** Drivers' sheets and their links. The server has put every figure into words. */

import type { Config } from "./types.js";

export interface Labelled {
  label: string;
  text: string;
}

export interface SheetStop {
  role: "start" | "stop" | "end";
  number: number | null;
  name: string;
  lat: number | null;
  lon: number | null;
  x: number | null;
  y: number | null;
  address: string | null;
  phones: { text: string; link: string | null }[];
  notes: string[];
  details: Labelled[];
  navigation: string | null;
  leg: string | null;
  arrives: string | null;
  waits: string | null;
  starts: string | null;
  leaves: string | null;
  window: string | null;
  deadline: string | null;
  deliver: string | null;
  collect: string | null;
  on_board: string | null;
  gets_nothing: boolean;
  warnings: string[];
}

export interface Sheet {
  route: number;
  title: string;
  version: string;
  is_edited: boolean;
  is_locked: boolean;
  facts: Labelled[];
  warnings: string[];
  stops: SheetStop[];
  legs: [lat: number, lon: number][][] | null;
}

export interface Sheets {
  plan: "best" | "edited";
  leaves_at: string | null;
  has_times: boolean;
  broken_rules: string[];
  sheets: Sheet[];
  left_out: { name: string; address: string | null; phones: string[]; reason: string | null }[];
}

export interface SheetLink {
  id: string;
  path: string;
  title: string;
  version: string;
  created_at: string;
}

export interface SharedSheet {
  sheet: Sheet;
  has_changed: boolean;
  street_maps: Config["street_maps"];
  created_at: string;
}

import { EventEmitter } from "node:events";

/** Where the pack keeps what it derives from studies. */
export interface DerivedPlaces {
  /** The folder that holds datasets/, models/ and references/. */
  stores: string;
  reports: string[];
}

/** Emits "erased", on which nodes forget the results that they hold in memory. */
export const erasures = new EventEmitter<{ erased: [] }>().setMaxListeners(0);

import { join } from "node:path";

/** The checkout. The scripts run from dist/scripts. */
export const ROOT = join(__dirname, "..", "..");

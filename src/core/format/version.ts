/** Of node settings, and of every file that the pack stores. */
export const FORMAT_VERSION = 1;

/** The package's version, which reports print. */
export const RELEASE = "1.1.0";

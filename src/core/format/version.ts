/** Of node settings, recordings, takes, datasets, models and references. */
export const FORMAT_VERSION = 1;

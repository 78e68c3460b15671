/** Of node settings, recordings, datasets, models and references. */
export const FORMAT_VERSION = 1;

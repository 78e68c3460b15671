/** Past one of these, input is refused with a message. docs/files-and-devices.md lists them. */
export const LIMITS = {
  fileBytes: 16 * 2 ** 30,
  /** Samples of all channels together: a day of one channel at 250 Hz fits. */
  recordValues: 24_000_000,
  fileLineBytes: 16 * 2 ** 20,
  serialLineBytes: 65_536,
  channels: 64,
  columns: 1024,
  rate: 1_000_000,
  streams: 1024,
  tableRows: 100_000,
  tableCells: 5_000_000,
  unpackedBytes: 256 * 2 ** 20,
  folderFiles: 100_000,
} as const;

export const beatTable = { name: "beat-table", outputs: 1, fields: {} };

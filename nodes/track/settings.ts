export const track = { name: "track", outputs: 1, fields: {} };

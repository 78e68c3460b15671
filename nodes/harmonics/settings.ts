export const harmonics = { name: "harmonics", outputs: 1, fields: {} };

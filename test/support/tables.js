const { seededRandom } = require("../../dist/src/core/random");

/** Subjects whose first two features are shifted by class. A subject's repeats are nearly alike. */
function makeRows({ subjects = 40, features = 6, effect = 2.5, classes = 2, repeats = 1, seed = 1 } = {}) {
  const random = seededRandom(seed);
  return Array.from({ length: subjects }, (_, subject) => {
    const own = Array.from(
      { length: features },
      (_, index) => random.normal() + (index < 2 ? effect * (subject % classes) : 0),
    );
    return Array.from({ length: repeats }, () => ({
      subject: `s${subject}`,
      label: `class ${subject % classes}`,
      ...Object.fromEntries(
        own.map((value, index) => [`f${index}`, 10 ** (index % 3) * (value + 0.02 * random.normal())]),
      ),
    }));
  }).flat();
}

module.exports = { makeRows };

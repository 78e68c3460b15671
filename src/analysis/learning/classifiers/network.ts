import { arrayOf, NUMBER, objectSchema } from "../../../core/format/schema";
import { range } from "../../../core/objects";
import { defineClassifier, softmax } from "./classifier";

export interface NetworkParameters {
  /** The number of neurons in each hidden layer. */
  hidden: number[];
  activation: "relu" | "tanh" | "sigmoid";
  epochs: number;
  /** The weight of the L2 penalty. */
  penalty: number;
}

/** A layer is a list of neurons; a neuron is its weights followed by its bias. */
export interface Network {
  activation: NetworkParameters["activation"];
  layers: number[][][];
}

/** Each function, and its slope in terms of its output. */
const ACTIVATIONS: Record<
  NetworkParameters["activation"],
  [(sum: number) => number, (output: number) => number]
> = {
  relu: [(sum) => Math.max(0, sum), (output) => Number(output > 0)],
  tanh: [Math.tanh, (output) => 1 - output * output],
  sigmoid: [(sum) => 1 / (1 + Math.exp(-sum)), (output) => output * (1 - output)],
};

const BATCH_ROWS = 200;
const STEP = 0.01;
/** Adam's decay rates and its guard against division by zero, as published. */
const BETA_1 = 0.9;
const BETA_2 = 0.999;
const EPSILON = 1e-8;

/** The row, then each layer's outputs. */
function forward({ activation, layers }: Network, row: readonly number[]): (readonly number[])[] {
  const outputs = [row];
  layers.forEach((layer, depth) => {
    const inputs = outputs[depth];
    const sums = layer.map((neuron) => {
      let sum = neuron[inputs.length];
      for (let i = 0; i < inputs.length; i++) sum += neuron[i] * inputs[i];
      return sum;
    });
    outputs.push(depth === layers.length - 1 ? softmax(sums) : sums.map(ACTIVATIONS[activation][0]));
  });
  return outputs;
}

function addGradient(
  network: Network,
  row: readonly number[],
  label: number,
  weight: number,
  gradients: number[][][],
): void {
  const outputs = forward(network, row);
  let errors = outputs.at(-1)!.map((chance, other) => weight * (chance - Number(other === label)));
  for (let depth = network.layers.length - 1; depth >= 0; depth--) {
    const inputs = outputs[depth];
    const earlier = depth ? inputs.map(() => 0) : [];
    errors.forEach((error, index) => {
      const gradient = gradients[depth][index],
        neuron = network.layers[depth][index];
      for (let i = 0; i < inputs.length; i++) gradient[i] += error * inputs[i];
      gradient[inputs.length] += error;
      for (let i = 0; i < earlier.length; i++) earlier[i] += error * neuron[i];
    });
    errors = earlier.map((error, i) => error * ACTIVATIONS[network.activation][1](inputs[i]));
  }
}

/** A multilayer perceptron, trained on the log-loss with an L2 penalty by Adam (Kingma and Ba, 2015). */
export const network = defineClassifier<Network, NetworkParameters>({
  name: "network",
  parameters: { hidden: [16], activation: "relu", epochs: 200, penalty: 0.01 },
  schema: objectSchema({
    activation: { enum: Object.keys(ACTIVATIONS) },
    layers: arrayOf(arrayOf(arrayOf(NUMBER))),
  }),
  grid: () => ({ hidden: [[2], [4], [7], [16]], penalty: [0.01, 1] }),
  fit({ x, y, weights, classCount }, { hidden, activation, epochs, penalty }, random) {
    const sizes = [x[0].length, ...hidden, classCount];
    const shaped = (value: (reach: number) => number): number[][][] =>
      sizes
        .slice(1)
        .map((size, depth) =>
          range(size).map(() =>
            range(sizes[depth] + 1).map(() => value(Math.sqrt(6 / (sizes[depth] + size)))),
          ),
        );
    const state = { activation, layers: shaped((reach) => reach * (2 * random.uniform() - 1)) };
    const gradients = shaped(() => 0);
    const [neurons, slopes, firstMoments, secondMoments] = [
      state.layers,
      gradients,
      shaped(() => 0),
      shaped(() => 0),
    ].map((layers) => layers.flat());
    for (let epoch = 0, updates = 1; epoch < epochs; epoch++) {
      for (const order = random.shuffled(range(x.length)); order.length; updates++) {
        const batch = order.splice(0, BATCH_ROWS);
        for (const row of batch) addGradient(state, x[row], y[row], weights[row], gradients);
        const step = (STEP * Math.sqrt(1 - BETA_2 ** updates)) / (1 - BETA_1 ** updates);
        neurons.forEach((neuron, n) => {
          for (let i = 0; i < neuron.length; i++) {
            const slope = (slopes[n][i] + (i < neuron.length - 1 ? penalty * neuron[i] : 0)) / batch.length;
            firstMoments[n][i] += (1 - BETA_1) * (slope - firstMoments[n][i]);
            secondMoments[n][i] += (1 - BETA_2) * (slope * slope - secondMoments[n][i]);
            neuron[i] -= (step * firstMoments[n][i]) / (Math.sqrt(secondMoments[n][i]) + EPSILON);
          }
          slopes[n].fill(0);
        });
      }
    }
    return state;
  },
  scores: (state, row) => [...forward(state, row).at(-1)!],
});

import type { VNode } from "preact";
import type { Command } from "./commands";

const KEY_NAMES: Record<string, string> = { ArrowLeft: "←", ArrowRight: "→" };
const keyText = ({ keys: [key] }: Command): string =>
  KEY_NAMES[key] ?? key.replace(/\b[a-z]$/, (letter) => letter.toUpperCase());

export const CommandButton = ({ command, symbol }: { command: Command; symbol?: string }): VNode => (
  <button
    aria-label={command.title}
    title={`${command.title} (${keyText(command)})`}
    disabled={!command.run}
    onClick={command.run}
  >
    {symbol ?? command.title}
  </button>
);

interface SwitchProps {
  label: string;
  /** The texts for false and for true. */
  choices: [string, string];
  value: boolean;
  onChange(value: boolean): void;
}

export const Switch = ({ label, choices, value, onChange }: SwitchProps): VNode => (
  <div class="segments" role="group" aria-label={label}>
    {choices.map((text, index) => (
      <button key={text} aria-pressed={value === Boolean(index)} onClick={() => onChange(Boolean(index))}>
        {text}
      </button>
    ))}
  </div>
);

export const Legend = (): VNode => (
  <ul class="legend">
    <li>
      <i class="dot good" /> good beat
    </li>
    <li>
      <i class="dot ring" /> doubtful beat
    </li>
    <li>
      <i class="dot edit" /> added beat
    </li>
    <li>
      <i class="doubtful" /> doubtful
    </li>
    <li>
      <i class="flat" /> no beats
    </li>
    <li>
      <i class="gap" /> lost samples
    </li>
    <li>
      <i class="excluded" /> excluded
    </li>
  </ul>
);

export const KeyList = ({ commands }: { commands: Command[] }): VNode => (
  <details class="card">
    <summary>Keyboard</summary>
    <p class="muted">
      The keys act at the cursor, which is the thin line in the middle of the trace. A span is excluded when
      it is ended.
    </p>
    <dl class="keys">
      {commands.map((command) => (
        <div key={command.keys[0]}>
          <dt>
            <kbd>{keyText(command)}</kbd>
          </dt>
          <dd>{command.title}</dd>
        </div>
      ))}
    </dl>
  </details>
);

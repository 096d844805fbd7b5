// Binds buttons to commands, and keys to buttons: each names its shortcuts in `aria-keyshortcuts`.

import { buttons, releaseFocus, setPressed } from "./dom";

export interface Command {
  run(): void;
  isEnabled?(): boolean;
  isPressed?(): boolean;
}

const IS_APPLE = /Mac|iPad|iPhone/.test(navigator.userAgent);

/** Returns a function that brings the look of the buttons up to date. */
export function bind(commands: ReadonlyMap<string, Command>, keys: Partial<Record<string, () => void>>): () => void {
  const bound = buttons("[data-do]").map((button): [HTMLButtonElement, Command] => {
    const command = commands.get(button.dataset.do ?? "");
    if (!command) throw new Error(`no command is named ${button.dataset.do ?? ""}`);
    return [button, command];
  });
  const refresh = (): void => {
    for (const [button, command] of bound) {
      button.disabled = command.isEnabled?.() === false;
      if (command.isPressed) setPressed(button, command.isPressed());
    }
  };
  const run = (command: Command): void => {
    command.run();
    refresh();
  };

  const shortcuts = new Map<string, Command>();
  for (const [button, command] of bound) {
    const own = button.getAttribute("aria-keyshortcuts")?.split(" ") ?? [];
    const shown = own[0]?.replace("Control+", IS_APPLE ? "⌘" : "Ctrl+");
    for (const shortcut of own) shortcuts.set(shortcut, command);
    button.title = (button.getAttribute("aria-label") ?? button.textContent.trim()) + (shown ? ` (${shown})` : "");
    button.addEventListener("click", (): void => run(command));
  }
  // After a click on any control, Space and Enter are for the stage again.
  addEventListener("click", (event): void => {
    // The picker of a colour closes with its input's focus.
    if (event.detail > 0 && !isTyping() && !document.activeElement?.matches("[type=color]")) releaseFocus();
  });
  addEventListener("keydown", (event): void => {
    const [name, { target }] = [shortcutOf(event), event];
    const isOwnKey = (name === "Enter" || name === "Space") && target !== document.body;
    const [command, action] = [shortcuts.get(name), keys[name]];
    if (isTyping() || isOwnKey || !(command ?? action)) return;
    event.preventDefault();
    if (command) run(command);
    else action?.();
  });
  refresh();
  return refresh;
}

function shortcutOf({ key, code, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  // On a keyboard without Latin letters, a key counts as the letter in its place.
  const letter = /^[a-z]$/i.test(key)
    ? key.toUpperCase()
    : /^\p{L}$/u.test(key)
      ? /^Key(.)$/.exec(code)?.[1]
      : undefined;
  const name = letter ?? { " ": "Space", "+": "Plus" }[key] ?? key;
  return `${ctrlKey || metaKey ? "Control+" : ""}${altKey ? "Alt+" : ""}${shiftKey && letter ? "Shift+" : ""}${name}`;
}

function isTyping(): boolean {
  const focused = document.activeElement;
  return focused instanceof HTMLInputElement && focused.type === "text" && !focused.readOnly;
}

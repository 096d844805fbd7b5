// Messages for the user. They may quote a file, so they are only ever set as text.

import { element } from "./dom";

const box = element("#notice", HTMLElement);
const text = element("p", HTMLElement, box);
let timer: number | undefined;

element("button", HTMLButtonElement, box).addEventListener("click", dismiss);

/** An error stays until it is dismissed. A remark goes by itself. */
export function tell(message: string, kind: "remark" | "error" = "remark"): void {
  clearTimeout(timer);
  text.textContent = message;
  box.className = kind;
  box.hidden = false;
  if (kind === "remark") timer = setTimeout(dismiss, 2500 + 50 * message.length);
}

export function dismiss(): void {
  box.hidden = true;
}

export function causeOf(error: unknown): string {
  if (error instanceof WebAssembly.RuntimeError) return "the library ran out of room: reload to go on with your work";
  return error instanceof Error ? error.message : String(error);
}

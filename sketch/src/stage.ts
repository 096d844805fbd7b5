// Turns mouse, pen and touch into gestures of a tool, or into pan and zoom.

import { pen, releaseFocus } from "./dom";
import type { Drawing } from "./drawing";
import type { Point } from "./library";
import { drawMarks } from "./marks";
import { tell } from "./notice";
import { HAND } from "./tools";
import type { Gesture, Pointer, Tool } from "./tools/tool";
import type { View } from "./view";

/** How many pixels from its target a pointer may be. */
const REACH = { fine: 8, touch: 16 };
const BUTTON = { main: 0, middle: 1, penEraser: 5 };

export class Stage {
  /** Whether every drag pans. */
  isSpaceHeld = false;
  private tool = HAND;
  private held: { id: number; gesture: Gesture } | undefined;
  /** The pointers that are down on the glass or are panning, and where. */
  private readonly down = new Map<number, Point>();
  private hovering: PointerEvent | undefined;
  private isStale = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly drawing: Drawing,
    private readonly view: View,
    private readonly eraser: Tool,
  ) {
    this.on("pointerdown", (event): void => this.press(event));
    this.on("pointermove", (event): void => this.move(event));
    this.on("pointerup", (event): void => this.release(event));
    this.on("pointercancel", (event): void => {
      if (this.held?.id === event.pointerId) this.cancel();
      this.down.delete(event.pointerId);
    });
    this.on("pointerleave", (): void => (this.hovering = undefined));
    canvas.addEventListener("wheel", (event): void => this.scroll(event), { passive: false });
    // Otherwise a quick stroke counts as a fling, and the browser swallows the next tap to stop it.
    canvas.addEventListener("touchstart", (event): void => event.preventDefault(), { passive: false });
    canvas.addEventListener("contextmenu", (event): void => event.preventDefault());
    drawing.listen((): void => this.invalidate());
    view.listen((): void => this.invalidate());
  }

  get isBusy(): boolean {
    return this.held !== undefined;
  }

  choose(tool: Tool): void {
    this.settle();
    this.tool = tool;
  }

  /** Drops the gesture under way. True if there was one. */
  cancel(): boolean {
    const { held } = this;
    this.held = undefined;
    held?.gesture.cancel?.();
    this.invalidate();
    return held !== undefined;
  }

  /** Leaves nothing half done, before something else changes the drawing. */
  settle(): void {
    this.cancel();
    this.tool.finish?.();
  }

  /** Takes back what is not in the drawing yet. True if there was any. */
  stepBack(): boolean {
    return this.cancel() || (this.tool.stepBack?.() ?? false);
  }

  invalidate(): void {
    if (this.isStale) return;
    this.isStale = true;
    queueMicrotask((): void => {
      this.isStale = false;
      const isLit = this.down.size === 0 && !this.drawing.active.hidden && !this.isSpaceHeld;
      const marks =
        this.held?.gesture.marks() ?? this.tool.hover(isLit && this.hovering ? this.pointer(this.hovering) : undefined);
      drawMarks(pen(this.canvas), this.view.matrix, this.drawing.active.sheet, marks);
    });
  }

  private on(
    type: `pointer${"down" | "move" | "up" | "cancel" | "leave"}`,
    handle: (event: PointerEvent) => void,
  ): void {
    this.canvas.addEventListener(type, (event): void => {
      this.invalidate();
      handle(event);
    });
  }

  private press(event: PointerEvent): void {
    const isTouch = event.pointerType === "touch";
    // A hand rests on the glass while a pen draws. A second finger turns a stroke into a pinch.
    if (this.held && (!isTouch || !this.down.has(this.held.id)) && event.pointerType !== "pen") return;
    if (event.pointerType === "pen") this.down.clear();
    if (this.held) this.cancel();
    releaseFocus();
    const tool = event.button === BUTTON.penEraser ? this.eraser : this.tool;
    const pans = tool === HAND || this.isSpaceHeld || event.button === BUTTON.middle || this.down.size > 0;
    if (!pans && event.button !== BUTTON.main && event.button !== BUTTON.penEraser) return;
    this.canvas.setPointerCapture(event.pointerId);
    if (pans) this.down.set(event.pointerId, this.position(event));
    else if (this.drawing.active.hidden) tell("This layer is hidden. Show it, or pick another.");
    else {
      if (isTouch) this.down.set(event.pointerId, this.position(event));
      const gesture = tool.press(this.pointer(event));
      this.held = gesture && { id: event.pointerId, gesture };
    }
  }

  private move(event: PointerEvent): void {
    const [from, to] = [this.down.get(event.pointerId), this.position(event)];
    this.hovering = event.pointerType === "touch" ? undefined : event;
    if (from) this.down.set(event.pointerId, to);
    if (this.held?.id === event.pointerId) {
      // Only a secure context has the positions between frames.
      const between = "getCoalescedEvents" in PointerEvent.prototype ? event.getCoalescedEvents().slice(0, -1) : [];
      this.held.gesture.move([...between, event].map((one): Pointer => this.pointer(one)));
    } else if (from) {
      const other = [...this.down].find(([id]): boolean => id !== event.pointerId)?.[1];
      const middle = (own: Point): Point => (other ? { x: (own.x + other.x) / 2, y: (own.y + other.y) / 2 } : own);
      const spread = (own: Point): number => (other ? Math.max(Math.hypot(own.x - other.x, own.y - other.y), 1) : 1);
      this.view.carry(middle(from), middle(to), spread(to) / spread(from));
    }
  }

  private release(event: PointerEvent): void {
    const { held } = this;
    this.down.delete(event.pointerId);
    if (held?.id !== event.pointerId) return;
    this.held = undefined;
    held.gesture.end();
  }

  private scroll(event: WheelEvent): void {
    event.preventDefault();
    const [at, unit] = [this.position(event), event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 24];
    const [x, y] = event.shiftKey && event.deltaX === 0 ? [event.deltaY, 0] : [event.deltaX, event.deltaY];
    // A pinch on a touchpad comes as many small turns with Control, and a mouse's notch as one large one.
    if (event.ctrlKey || event.metaKey) this.view.carry(at, at, 2 ** (-Math.min(Math.max(y * unit, -25), 25) / 75));
    else this.view.carry(at, { x: at.x - x * unit, y: at.y - y * unit });
  }

  private position(event: MouseEvent): Point {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  private pointer(event: PointerEvent): Pointer {
    const pixel = 1 / this.view.placement.zoom;
    const reach = pixel * (event.pointerType === "touch" ? REACH.touch : REACH.fine);
    return { at: this.view.toDrawing(this.position(event)), pixel, reach, shift: event.shiftKey, alt: event.altKey };
  }
}

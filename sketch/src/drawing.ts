// The layers, and every way of changing them. Each change is one step of the history.

import { History, type Step } from "./history";
import { PlanarMap, type Box, type Change, type Rounding } from "./library";
import { Sheet } from "./sheet";

/** The grid of a new drawing, in CSS pixels at a zoom of 100%. */
export const GRID = 0.1;

export interface Layer {
  readonly name: string;
  readonly hidden: boolean;
  readonly sheet: Sheet;
}

/** Hears where the picture has changed: in some boxes, or anywhere. */
type Listener = (where: Box[] | "anywhere") => void;
type Action = (map: PlanarMap) => Change | undefined;

/** Edits of one map that are under way, and will be one step or none. */
export interface Trial {
  apply(action: Action): void;
  takeBack(): void;
  keep(): void;
}

export function blankLayer(name: string, rounding: Rounding, grid: number = GRID): Layer {
  return { name, hidden: false, sheet: new Sheet(new PlanarMap({ grid, rounding })) };
}

export class Drawing {
  readonly history = new History();
  private readonly listeners: Listener[] = [];

  /** The layers run from back to front, and there is at least one. */
  constructor(
    private stack: readonly Layer[],
    private position: number,
  ) {}

  get layers(): readonly Layer[] {
    return this.stack;
  }

  get activePosition(): number {
    return this.position;
  }

  get active(): Layer {
    const layer = this.stack[this.position];
    if (!layer) throw new Error("no layer is active");
    return layer;
  }

  get map(): PlanarMap {
    return this.active.sheet.map;
  }

  /** The grid of each layer. */
  get steps(): number[] {
    return this.stack.map((layer): number => layer.sheet.map.step);
  }

  listen(listener: Listener): void {
    this.listeners.push(listener);
  }

  activate(position: number): void {
    this.show(this.stack, position);
  }

  /** What goes `along` is done, undone and redone after the layers. */
  setLayers(layers: readonly Layer[], position: number, along?: Step): void {
    const before = [this.stack, this.position] as const;
    const undo = (): void => {
      this.show(...before);
      along?.undo();
    };
    const redo = (): void => {
      this.show(layers, position);
      along?.redo();
    };
    this.history.add({ undo, redo });
    redo();
  }

  setRounding(rounding: Rounding): void {
    const isDone = (layer: Layer): boolean => layer.sheet.map.rounding === rounding;
    const rounded = (layer: Layer): Layer =>
      isDone(layer) ? layer : { ...layer, sheet: new Sheet(layer.sheet.map.withRounding(rounding)) };
    if (!this.stack.every(isDone)) this.setLayers(this.stack.map(rounded), this.position);
  }

  /** Edits the active map. If an action fails, none is kept. */
  edit(...actions: Action[]): void {
    const trial = this.trial();
    try {
      for (const action of actions) trial.apply(action);
    } catch (error) {
      trial.takeBack();
      throw error;
    }
    trial.keep();
  }

  trial(): Trial {
    const { sheet } = this.active;
    let count = 0;
    const turn = (way: "undo" | "redo"): void => {
      for (let i = 0; i < count; i++) this.follow(sheet, sheet.map[way]());
    };
    return {
      apply: (action): void => {
        const change = action(sheet.map);
        if (!change || change.isEmpty) return;
        // The map has just forgotten what it had undone.
        this.history.forgetUndone();
        count++;
        this.follow(sheet, change);
      },
      takeBack: (): void => {
        turn("undo");
        count = 0;
      },
      keep: (): void => {
        if (count > 0) this.history.add({ undo: (): void => turn("undo"), redo: (): void => turn("redo") });
        this.tell([]);
      },
    };
  }

  private follow(sheet: Sheet, change: Change | undefined): void {
    if (change) this.tell(sheet.follow(change));
  }

  private show(layers: readonly Layer[], position: number): void {
    [this.stack, this.position] = [layers, position];
    this.tell("anywhere");
  }

  private tell(where: Box[] | "anywhere"): void {
    for (const listener of this.listeners) listener(where);
  }
}

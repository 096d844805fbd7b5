// One undo history over all layers.

export interface Step {
  undo(): void;
  redo(): void;
}

export class History {
  private readonly done: Step[] = [];
  private readonly undone: Step[] = [];

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  add(step: Step): void {
    this.done.push(step);
    this.forgetUndone();
  }

  forgetUndone(): void {
    this.undone.length = 0;
  }

  undo(): void {
    const step = this.done.pop();
    step?.undo();
    if (step) this.undone.push(step);
  }

  redo(): void {
    const step = this.undone.pop();
    step?.redo();
    if (step) this.done.push(step);
  }
}

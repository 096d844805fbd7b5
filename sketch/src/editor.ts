// Joins the drawing, the stage and the panels, and says what each command does.

import { Artwork } from "./artwork";
import { bind, type Command } from "./commands";
import { element, releaseFocus } from "./dom";
import { blankLayer, type Drawing, type Layer } from "./drawing";
import { exportSvg, read, save } from "./files";
import { addLayer, listLayers, removeLayer, shiftLayer } from "./layers";
import type { Box, Rounding } from "./library";
import { dismiss } from "./notice";
import { Palette } from "./palette";
import { Stage } from "./stage";
import { HAND, makeTools } from "./tools";
import { around, View } from "./view";

const ZOOM_STEP = Math.SQRT2;

export class Editor {
  readonly view = new View((): number[] => this.drawing.steps);
  readonly stage: Stage;
  private readonly frame = element("#stage", HTMLElement);
  private readonly artwork: Artwork;
  private readonly tools;
  private toolName = "";
  private readonly refreshButtons: () => void;

  /** An example gives way to the first file that is opened, unless it has been changed. */
  constructor(
    private readonly drawing: Drawing,
    private readonly isExample: boolean,
  ) {
    const [picture, glass] = [element("#artwork", HTMLCanvasElement), element("#marks", HTMLCanvasElement)];
    const palette = new Palette((): void => this.choose("bucket"));
    this.tools = makeTools(drawing, palette);
    this.artwork = new Artwork(picture, drawing, this.view);
    this.stage = new Stage(glass, drawing, this.view, this.tools.get("eraser") ?? HAND);
    this.refreshButtons = bind(this.commands(), {
      Enter: (): void => this.stage.settle(),
      Backspace: (): unknown => this.stage.stepBack(),
      Space: (): void => this.holdSpace(true),
      Escape: (): void => {
        dismiss();
        if (!this.stage.cancel()) this.stage.settle();
      },
    });
    addEventListener("keyup", ({ key }): unknown => key === " " && this.holdSpace(false));
    addEventListener("blur", (): void => this.holdSpace(false));
    listLayers(drawing, (): void => this.stage.settle());
    this.acceptFiles();
    this.followSize([picture, glass]);
    drawing.listen((): void => queueMicrotask((): void => this.showStatus()));
    this.view.listen((): void => this.showStatus());
    this.choose("bucket");
    this.showStatus();
  }

  fit(): void {
    const shown = this.drawing.layers.filter((layer): boolean => !layer.hidden);
    const box = around(shown.flatMap(({ sheet }): Box[] => [...sheet.edges.values()].map((edge): Box => edge.box)));
    const room = element("#room", HTMLElement);
    if (box) this.view.fit(box, new DOMRect(room.offsetLeft, room.offsetTop, room.offsetWidth, room.offsetHeight));
    else this.view.place({ x: 0, y: 0, zoom: 1 });
  }

  private commands(): Map<string, Command> {
    const { drawing, stage, artwork } = this;
    const settled = (run: () => void, more: Omit<Command, "run"> = {}): Command => ({
      ...more,
      run(): void {
        stage.settle();
        run();
      },
    });
    const rounding = (name: Rounding): Command =>
      settled((): void => drawing.setRounding(name), { isPressed: (): boolean => drawing.map.rounding === name });
    const shift = (by: 1 | -1): Command =>
      settled((): void => shiftLayer(drawing, by), {
        isEnabled: (): boolean => drawing.activePosition + by in drawing.layers,
      });
    const panel = element("#panel", HTMLElement);
    const commands = new Map<string, Command>(
      Object.entries({
        new: settled((): void => this.replace([blankLayer("", drawing.map.rounding)])),
        open: settled((): void => element("#file", HTMLInputElement).click()),
        save: settled((): void => save(drawing)),
        export: settled((): void => exportSvg(drawing)),
        undo: {
          run: (): unknown => stage.stepBack() || drawing.history.undo(),
          isEnabled: (): boolean => drawing.history.canUndo,
        },
        redo: settled((): void => drawing.history.redo(), { isEnabled: (): boolean => drawing.history.canRedo }),
        bezier: rounding("bezier"),
        polyline: rounding("polyline"),
        points: {
          run: (): unknown => (artwork.showsPoints = !artwork.showsPoints),
          isPressed: (): boolean => artwork.showsPoints,
        },
        panel: { run: (): unknown => (panel.hidden = !panel.hidden), isPressed: (): boolean => !panel.hidden },
        "zoom-in": { run: (): void => this.zoom(ZOOM_STEP) },
        "zoom-out": { run: (): void => this.zoom(1 / ZOOM_STEP) },
        "zoom-actual": { run: (): void => this.zoom(1 / this.view.placement.zoom) },
        "zoom-fit": { run: (): void => this.fit() },
        "layer-add": settled((): void => addLayer(drawing)),
        "layer-remove": settled((): void => removeLayer(drawing), {
          isEnabled: (): boolean => drawing.layers.length > 1,
        }),
        "layer-up": shift(1),
        "layer-down": shift(-1),
      }),
    );
    for (const name of this.tools.keys()) {
      commands.set(name, { run: (): void => this.choose(name), isPressed: (): boolean => this.toolName === name });
    }
    return commands;
  }

  private choose(name: string): void {
    const tool = this.tools.get(name) ?? HAND;
    this.stage.choose(tool);
    this.frame.dataset.tool = this.toolName = name;
    element("#hint", HTMLElement).textContent = tool.hint;
    this.refreshButtons();
  }

  private holdSpace(isHeld: boolean): void {
    this.stage.isSpaceHeld = isHeld;
    this.frame.dataset.tool = isHeld ? "hand" : this.toolName;
  }

  private zoom(factor: number): void {
    const middle = { x: this.frame.clientWidth / 2, y: this.frame.clientHeight / 2 };
    this.view.carry(middle, middle, factor);
  }

  private replace(layers: Layer[]): void {
    const { placement } = this.view;
    this.drawing.setLayers(layers, layers.length - 1, {
      undo: (): void => this.view.place(placement),
      redo: (): void => this.fit(),
    });
  }

  private acceptFiles(): void {
    const chooser = element("#file", HTMLInputElement);
    chooser.addEventListener("change", (): void => {
      void this.open([...(chooser.files ?? [])]);
      chooser.value = "";
    });
    addEventListener("dragover", (event): void => event.preventDefault());
    addEventListener("drop", (event): void => {
      event.preventDefault();
      void this.open([...(event.dataTransfer?.files ?? [])]);
    });
  }

  /** Files come in as layers on top, so that opening one never costs any work. */
  private async open(files: File[]): Promise<void> {
    const { drawing } = this;
    const found = await read(files, drawing.map.rounding);
    if (found.length === 0) return;
    releaseFocus();
    this.stage.settle();
    const isBlank = drawing.layers.every((layer): boolean => layer.sheet.edges.size === 0);
    const kept = isBlank || (this.isExample && !drawing.history.canUndo) ? [] : drawing.layers;
    const isAlone = kept.length + found.length === 1;
    this.replace([
      ...kept,
      ...found.map(({ file, layer }): Layer => ({ ...layer, name: layer.name || (isAlone ? "" : file) })),
    ]);
  }

  private followSize(canvases: HTMLCanvasElement[]): void {
    const resize = (): void => {
      const { width, height } = this.frame.getBoundingClientRect();
      for (const canvas of canvases) {
        [canvas.width, canvas.height] = [Math.ceil(width * devicePixelRatio), Math.ceil(height * devicePixelRatio)];
        canvas.style.width = `${canvas.width / devicePixelRatio}px`;
      }
      this.artwork.invalidate("anywhere");
      this.stage.invalidate();
    };
    const followDensity = (): void => {
      matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", followDensity, { once: true });
      resize();
    };
    new ResizeObserver(resize).observe(this.frame);
    followDensity();
  }

  private showStatus(): void {
    const { vertices, edges, faces } = this.drawing.map.counts;
    const count = (number: number, one: string, many: string): string => `${number} ${number === 1 ? one : many}`;
    const counts = [
      count(vertices, "vertex", "vertices"),
      count(edges, "edge", "edges"),
      count(faces, "face", "faces"),
    ];
    element("#counts", HTMLElement).textContent = counts.join(" · ");
    element("#zoom", HTMLElement).textContent = `${Number((100 * this.view.placement.zoom).toPrecision(3))}%`;
    this.refreshButtons();
  }
}

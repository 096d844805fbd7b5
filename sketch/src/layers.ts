// The list of layers, and what its buttons do. Names may come from a file, and are only ever set as text.

import { element, setPressed } from "./dom";
import { blankLayer, type Drawing, type Layer } from "./drawing";

const UNNAMED = "Layer 1";

export function addLayer(drawing: Drawing): void {
  const { layers, map, activePosition } = drawing;
  let number = layers.length + 1;
  while (layers.some((layer): boolean => layer.name === `Layer ${number}`)) number++;
  const layer = blankLayer(`Layer ${number}`, map.rounding, Math.max(...drawing.steps));
  drawing.setLayers(layers.toSpliced(activePosition + 1, 0, layer), activePosition + 1);
}

export function removeLayer(drawing: Drawing): void {
  const { layers, activePosition } = drawing;
  if (layers.length > 1) drawing.setLayers(layers.toSpliced(activePosition, 1), Math.max(activePosition - 1, 0));
}

export function shiftLayer(drawing: Drawing, by: 1 | -1): void {
  const { layers, active, activePosition } = drawing;
  const other = layers[activePosition + by];
  if (other)
    drawing.setLayers(layers.with(activePosition, other).with(activePosition + by, active), activePosition + by);
}

/** `settle` is called before the list changes the drawing. */
export function listLayers(drawing: Drawing, settle: () => void): void {
  const [list, template] = [element("#layers", HTMLElement), element("#layer", HTMLTemplateElement)];
  const rows: ((layer: Layer) => void)[] = [];

  /** Rows stay in their positions and are filled anew, so that none loses the focus or a click. */
  const addRow = (position: number): void => {
    const item = element("li", HTMLElement, document.importNode(template.content, true));
    const [eye, name] = [element("button", HTMLButtonElement, item), element("input", HTMLInputElement, item)];
    const change = (changes: Partial<Layer>): void => {
      settle();
      const layers = drawing.layers.map((layer, i): Layer => (i === position ? { ...layer, ...changes } : layer));
      drawing.setLayers(layers, drawing.activePosition);
    };
    // The first click or Enter picks the layer, and the next renames it.
    const pick = (): void => {
      settle();
      if (position === drawing.activePosition) name.readOnly = false;
      else drawing.activate(position);
    };
    eye.addEventListener("click", (): void => change({ hidden: !drawing.layers[position]?.hidden }));
    name.addEventListener("click", pick);
    name.addEventListener("keydown", ({ key }): void => {
      if (key === "Escape") name.value = name.defaultValue;
      if (key === "Enter" && name.readOnly) pick();
      else if (key === "Enter" || key === "Escape") name.blur();
    });
    name.addEventListener("blur", (): void => {
      name.readOnly = true;
      if (name.value !== name.defaultValue) change({ name: name.value.trim() });
    });
    list.prepend(item);
    rows.push((layer): void => {
      name.value = layer.name || UNNAMED;
      name.defaultValue = name.value;
      setPressed(eye, !layer.hidden);
      item.setAttribute("aria-current", String(position === drawing.activePosition));
    });
  };

  const show = (): void => {
    while (rows.length < drawing.layers.length) addRow(rows.length);
    for (; rows.length > drawing.layers.length; rows.pop()) list.firstElementChild?.remove();
    drawing.layers.forEach((layer, position): void => rows[position]?.(layer));
  };
  drawing.listen((where): void => {
    if (where === "anywhere") show();
  });
  show();
}

// The list of layers, and what its buttons do. Names may come from a file, and are only ever set as text.

import { element, setPressed } from "./dom";
import { blankLayer, type Drawing, type Layer } from "./drawing";

const UNNAMED = "Layer 1";

export function addLayer(drawing: Drawing): void {
  const { layers, map, activePosition } = drawing;
  let number = layers.length + 1;
  while (layers.some((layer): boolean => layer.name === `Layer ${number}`)) number++;
  const layer = blankLayer(`Layer ${number}`, map.rounding, map.step);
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
  let listed: readonly Layer[] = [];

  const row = (layer: Layer, position: number): HTMLElement => {
    const item = element("li", HTMLElement, document.importNode(template.content, true));
    const [eye, name] = [element("button", HTMLButtonElement, item), element("input", HTMLInputElement, item)];
    const change = (changed: Layer): void => {
      settle();
      drawing.setLayers(drawing.layers.with(position, changed), drawing.activePosition);
    };
    name.value = layer.name || UNNAMED;
    setPressed(eye, !layer.hidden);
    eye.addEventListener("click", (): void => change({ ...layer, hidden: !layer.hidden }));
    // The first click or Enter picks the layer, and the next renames it.
    const pick = (): void => {
      settle();
      if (position === drawing.activePosition) name.readOnly = false;
      else drawing.activate(position);
    };
    name.addEventListener("click", pick);
    name.addEventListener("keydown", ({ key }): void => {
      if (key === "Enter" && name.readOnly) pick();
      else if (key === "Enter") name.blur();
    });
    name.addEventListener("blur", (): void => {
      if (name.readOnly) return;
      name.readOnly = true;
      if (name.value !== (layer.name || UNNAMED)) change({ ...layer, name: name.value.trim() });
    });
    return item;
  };

  const show = (): void => {
    const { layers, activePosition } = drawing;
    if (listed !== layers) list.replaceChildren(...(listed = layers).map(row).reverse());
    [...list.children].reverse().forEach((item, position): void => {
      item.setAttribute("aria-current", String(position === activePosition));
    });
  };
  drawing.listen((where): void => {
    if (where === "anywhere") show();
  });
  show();
}

// The settings of the paint bucket.

import { buttons, element, setPressed } from "./dom";
import type { Bucket } from "./tools/faces";

export class Palette implements Bucket {
  colour: string | undefined;
  private readonly slider = element("#gap", HTMLInputElement);

  /** `picked` hears each choice of a colour. */
  constructor(picked: () => void) {
    const [swatches, custom] = [buttons(".swatch"), element("#colour", HTMLInputElement)];
    const take = (colour: string | undefined): void => {
      this.colour = colour;
      for (const swatch of swatches) setPressed(swatch, swatch.dataset.colour === colour);
      if (colour) custom.value = colour;
    };
    const pick = (colour: string | undefined): void => {
      take(colour);
      picked();
    };
    for (const swatch of swatches) {
      swatch.style.backgroundColor = swatch.dataset.colour ?? "";
      swatch.addEventListener("click", (): void => pick(swatch.dataset.colour));
    }
    custom.addEventListener("input", (): void => pick(custom.value));
    take(swatches[0]?.dataset.colour);

    const showGap = (): string => (element("#gap-value", HTMLElement).textContent = `${this.gap} px`);
    this.slider.addEventListener("input", showGap);
    showGap();
  }

  get gap(): number {
    return this.slider.valueAsNumber;
  }
}

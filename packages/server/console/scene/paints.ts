import { BackSide, DoubleSide, MeshStandardMaterial, SRGBColorSpace } from "three";
import type { Shape } from "../model/robots.js";

const ROUGHNESS = { link: 0.45, joint: 0.35, base: 0.7, tip: 0.3, object: 0.6 };
/** The wires of a fine mesh would fill its outline, so one that is not live fades instead. */
const FADED = 0.25;

/** A colour of the theme, or one of the robot's own. */
export type Paint = keyof typeof ROUGHNESS | NonNullable<Shape["color"]>;

interface Entry {
  readonly paint: Paint;
  readonly material: MeshStandardMaterial;
}

/** The materials of one robot, which follow the theme and show whether its pose is live. */
export class Paints {
  readonly #entries = new Map<string, Entry>();
  #colour: (name: string) => string = () => "gray";
  #isCurrent = true;

  materialOf(paint: Paint, { isForMesh = false } = {}): MeshStandardMaterial {
    const key = JSON.stringify([paint, isForMesh]);
    const known = this.#entries.get(key);
    if (known) return known.material;
    const material = new MeshStandardMaterial({
      roughness: typeof paint === "string" ? ROUGHNESS[paint] : 0.55,
      shadowSide: BackSide,
      // Files often have open surfaces, or faces that look inwards.
      ...(isForMesh && { flatShading: true, side: DoubleSide, forceSinglePass: true }),
    });
    this.#entries.set(key, { paint, material });
    this.#apply({ paint, material });
    return material;
  }

  setTheme(colour: (name: string) => string): void {
    this.#colour = colour;
    for (const entry of this.#entries.values()) this.#apply(entry);
  }

  setCurrent(isCurrent: boolean): void {
    if (isCurrent === this.#isCurrent) return;
    this.#isCurrent = isCurrent;
    for (const entry of this.#entries.values()) this.#apply(entry);
  }

  #apply({ paint, material }: Entry): void {
    if (typeof paint === "string") material.color.set(this.#colour(`scene-${paint}`));
    else material.color.setRGB(paint[0], paint[1], paint[2], SRGBColorSpace);
    const isFaded = !this.#isCurrent && material.flatShading;
    material.wireframe = !this.#isCurrent && !isFaded;
    material.opacity = (typeof paint === "string" ? 1 : paint[3]) * (isFaded ? FADED : 1);
    material.transparent = material.opacity < 1;
    material.needsUpdate = true;
  }
}

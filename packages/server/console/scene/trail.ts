import { BufferAttribute, BufferGeometry, Line, LineBasicMaterial, Vector3 } from "three";

const POINTS = 160;

/** Where a tip has lately been, fading with age. */
export class Trail extends Line<BufferGeometry, LineBasicMaterial> {
  readonly #points = new BufferAttribute(new Float32Array(POINTS * 3), 3);
  #last: Vector3 | undefined;

  constructor() {
    super(new BufferGeometry(), new LineBasicMaterial({ vertexColors: true, transparent: true }));
    const fading = Array.from({ length: POINTS }, (_, index) => [1, 1, 1, index / POINTS]);
    this.geometry.setAttribute("position", this.#points);
    this.geometry.setAttribute("color", new BufferAttribute(new Float32Array(fading.flat()), 4));
    this.frustumCulled = false;
  }

  /** After a step of more than `longest`, it starts anew, since the way between is not known. */
  extend(to: Vector3, longest: number): void {
    if (this.#last && this.#last.distanceTo(to) > longest) this.#last = undefined;
    if (this.#last && this.#last.distanceTo(to) < 0.5) return;
    this.#points.array.copyWithin(0, 3);
    for (let at = this.#last ? POINTS - 1 : 0; at < POINTS; at++)
      this.#points.setXYZ(at, to.x, to.y, to.z);
    this.#points.needsUpdate = true;
    (this.#last ??= new Vector3()).copy(to);
  }
}

import { BufferAttribute, BufferGeometry, Line, LineBasicMaterial, Vector3 } from "three";

interface TrailOptions {
  /** How many points it keeps, and the least millimetres between two. */
  readonly points?: number;
  readonly spacing?: number;
}

/** Where something has lately been, fading with age. */
export class Trail extends Line<BufferGeometry, LineBasicMaterial> {
  readonly #points: BufferAttribute;
  readonly #spacing: number;
  #last: Vector3 | undefined;

  constructor({ points = 160, spacing = 0.5 }: TrailOptions = {}) {
    super(new BufferGeometry(), new LineBasicMaterial({ vertexColors: true, transparent: true }));
    this.#points = new BufferAttribute(new Float32Array(points * 3), 3);
    this.#spacing = spacing;
    const fading = Array.from({ length: points }, (_, index) => [1, 1, 1, index / points]);
    this.geometry.setAttribute("position", this.#points);
    this.geometry.setAttribute("color", new BufferAttribute(new Float32Array(fading.flat()), 4));
    this.frustumCulled = false;
  }

  /** Of what is drawn, in millimetres. */
  get length(): number {
    const [from, to] = [new Vector3(), new Vector3()];
    let length = 0;
    for (let at = 1; at < this.#points.count; at++) {
      from.fromBufferAttribute(this.#points, at - 1);
      length += from.distanceTo(to.fromBufferAttribute(this.#points, at));
    }
    return length;
  }

  /** It starts anew at the next point that it is extended to. */
  restart(): void {
    this.#last = undefined;
  }

  /** After a step of more than `longest`, it starts anew, since the way between is not known. */
  extend(to: Vector3, longest: number): void {
    if (this.#last && this.#last.distanceTo(to) > longest) this.restart();
    if (this.#last && this.#last.distanceTo(to) < this.#spacing) return;
    const { count } = this.#points;
    this.#points.array.copyWithin(0, 3);
    for (let at = this.#last ? count - 1 : 0; at < count; at++)
      this.#points.setXYZ(at, to.x, to.y, to.z);
    this.#points.needsUpdate = true;
    (this.#last ??= new Vector3()).copy(to);
  }
}

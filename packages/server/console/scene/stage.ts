import {
  Box3,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  PerspectiveCamera,
  Scene,
  SphereGeometry,
  Vector3,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { TransformControls } from "three/addons/controls/TransformControls.js";
import type { ApiMesh } from "../../src/client/mesh-format.js";
import type { Point, Robot } from "../model/robots.js";
import type { Obstacle } from "../model/surroundings.js";
import { Floor } from "./floor.js";
import { dispose, type Frame, FrameMarkers } from "./frame-markers.js";
import { ObjectModels } from "./object-models.js";
import { ObstacleModels } from "./obstacle-models.js";
import { lengthOf, RobotModel, type ValueOf } from "./robot-model.js";
import { Screen } from "./screen.js";
import { Trail } from "./trail.js";

export type { Frame };

const LEAST_REACH = 100;
/** In widths of its track: how much floor is shown around a rover. */
const ROVER_REACH = 2.5;

/** The scene of one robot, what is around it, and any frames. It is drawn only when something has changed. */
export class Stage {
  readonly #scene = new Scene();
  readonly #camera = new PerspectiveCamera(32);
  readonly #screen = new Screen({
    scene: this.#scene,
    camera: this.#camera,
    prepare: () => this.#prepare(),
  });
  readonly #orbit: OrbitControls;
  readonly #handles: TransformControls;
  readonly #resizing: ResizeObserver;
  readonly #robot: Robot | undefined;
  readonly #model: RobotModel | undefined;
  readonly #objects: ObjectModels;
  readonly #obstacles = new ObstacleModels();
  readonly #trails = new Map<Object3D, Trail>();
  readonly #markers = new FrameMarkers();
  readonly #target = new Mesh(
    new SphereGeometry(1, 12, 8),
    new MeshBasicMaterial({ wireframe: true }),
  );
  #floor: Floor | undefined;
  #frames: readonly Frame[] = [];
  #colour: (name: string) => string = () => "gray";
  #reach: number;
  #isPosed = false;
  #isCurrent = true;
  /** How many objects and obstacles the view was last suited to. */
  #fittedCount = 0;
  /** Once the user has turned the view, only they reset it. */
  #isViewChosen = false;

  constructor(box: HTMLElement, robot: Robot | undefined, onDrag: (target: Point) => void) {
    const { canvas } = this.#screen;
    this.#robot = robot;
    this.#model = robot && new RobotModel(robot);
    this.#objects = new ObjectModels(robot?.objects ?? []);
    const reaches = robot?.limbs.map(
      (limb) => lengthOf(limb) + Math.hypot(limb.root.x, limb.root.y, limb.root.z),
    );
    const floorAround = ROVER_REACH * (robot?.body.wheels?.track ?? 0);
    this.#reach = Math.max(LEAST_REACH, floorAround, ...(reaches ?? []));
    for (const tip of this.#model?.tips.values() ?? []) this.#trails.set(tip, new Trail());

    this.#camera.up.set(0, 0, 1);
    this.#orbit = new OrbitControls(this.#camera, canvas);
    this.#orbit.listenToKeyEvents(canvas);
    this.#orbit.addEventListener("change", this.#invalidate);
    this.#orbit.addEventListener("start", () => (this.#isViewChosen = true));
    this.#handles = new TransformControls(this.#camera, canvas);
    this.#handles.addEventListener("change", this.#invalidate);
    this.#handles.addEventListener("objectChange", () => onDrag(this.#target.position));
    this.#handles.addEventListener(
      "dragging-changed",
      ({ value }) => (this.#orbit.enabled = !value),
    );
    this.#scene.add(
      this.#markers.group,
      this.#objects.group,
      this.#obstacles.group,
      this.#target,
      this.#handles.getHelper(),
      ...this.#trails.values(),
    );
    if (this.#model) this.#scene.add(this.#model.body);
    if (this.#model?.wheels) this.#scene.add(this.#model.wheels.trail);

    box.append(canvas);
    this.#resizing = new ResizeObserver(() => this.#fill(box));
    this.#resizing.observe(box);
    // The first drawing comes before the observer's first call.
    this.#fill(box);
    this.resetView();
  }

  resetView(): void {
    const reach = this.#reach;
    const { target } = this.#orbit;
    const isArm = this.#robot?.limbs.length === 1 && !this.#robot.body.mobile;
    let distance = reach * (isArm ? 2.3 : 3.6);
    target.copy(this.#model?.body.position ?? new Vector3());
    if (isArm) target.add(new Vector3(0.25, 0.08, 0.29).multiplyScalar(reach));
    const bounds = this.#boundsWithSurroundings() ?? this.#boundsOfShapes();
    // A rover stays in the middle, since whatever is near it now will soon be behind.
    if (bounds && !this.#model?.wheels) {
      bounds.getCenter(target);
      distance = Math.max(LEAST_REACH, bounds.getSize(new Vector3()).length()) * 1.9;
    }
    this.#isViewChosen = false;
    this.#camera.position.set(0.55, -0.85, 0.42).setLength(distance).add(target);
    Object.assign(this.#camera, { near: reach / 50, far: reach * 100 }).updateProjectionMatrix();
    this.#orbit.update();
    this.#invalidate();
  }

  setTheme(colour: (name: string) => string): void {
    this.#colour = colour;
    this.#model?.paints.setTheme(colour);
    this.#objects.paints.setTheme(colour);
    for (const { material } of [this.#target, ...this.#trails.values()])
      material.color.set(colour("scene-tip"));
    this.#model?.wheels?.trail.material.color.set(colour("scene-joint"));
    this.#rebuildFloor();
  }

  setPose(valueOf: ValueOf, isCurrent: boolean): void {
    const model = this.#model;
    if (!model) return;
    const before = model.body.position.clone();
    const hasMoved = [model.setPose(valueOf), this.#objects.setPoses(valueOf)].includes(true);
    // The camera goes along with a robot that walks or drives.
    const moved = model.body.position.clone().sub(before).setZ(0);
    this.#camera.position.add(moved);
    this.#orbit.target.add(moved);
    for (const { paints } of [model, this.#objects]) paints.setCurrent(isCurrent);

    const [limb] = this.#robot?.limbs ?? [];
    const place = model.wheels ? valueOf("body", "z") : limb && valueOf(limb.name, "tip_x");
    if (!this.#isPosed && place !== undefined) {
      this.#isPosed = true;
      this.fit();
    }
    this.#fitIfMoreAround();
    if (hasMoved || isCurrent !== this.#isCurrent) this.#invalidate();
    this.#isCurrent = isCurrent;
  }

  /** The robot was put somewhere, so its trails end. */
  notePlaced(): void {
    this.#model?.wheels?.notePlaced();
    for (const trail of this.#trails.values()) trail.restart();
    this.#invalidate();
  }

  setMesh(key: string, mesh: ApiMesh): void {
    this.#model?.setMesh(key, mesh);
    this.#invalidate();
  }

  setObstacles(obstacles: readonly Obstacle[]): void {
    this.#obstacles.set(obstacles);
    this.#fitIfMoreAround();
    this.#invalidate();
  }

  setObstacleMesh(key: string, mesh: ApiMesh): void {
    this.#obstacles.setMesh(key, mesh);
    this.#fitIfMoreAround();
    this.#invalidate();
  }

  /** Suits the floor and the view to the robot as it now is. */
  fit(): void {
    const size = this.#boundsOfShapes()?.getSize(new Vector3());
    if (size) this.#reach = Math.max(this.#reach, size.length() / 2);
    if ((size || this.#fittedCount > 0) && !this.#isViewChosen) this.resetView();
    this.#rebuildFloor();
  }

  setFrames(frames: readonly Frame[]): void {
    this.#frames = frames;
    this.#markers.set(frames, this.#reach / 4, this.#colour("text"));
    const farthest = Math.max(
      0,
      ...[...this.#markers.all.values()].map((one) => worldPoint(one).length()),
    );
    if (!this.#model && farthest > this.#reach * 1.2 && Number.isFinite(farthest)) {
      this.#reach = farthest * 1.1;
      this.resetView();
      this.#rebuildFloor();
    }
    this.#invalidate();
  }

  setTarget(point: Point | undefined): void {
    this.#target.visible = point !== undefined;
    this.#target.scale.setScalar(this.#reach / 22);
    if (!point) this.#handles.detach();
    else this.#handles.attach(this.#target);
    if (point && !this.#handles.dragging) this.#target.position.copy(point);
    this.#invalidate();
  }

  dispose(): void {
    this.#resizing.disconnect();
    this.#orbit.dispose();
    this.#handles.dispose();
    dispose(this.#scene);
    this.#screen.dispose();
  }

  #fill({ clientWidth, clientHeight }: HTMLElement): void {
    this.#screen.setSize(clientWidth, clientHeight);
    this.#camera.aspect = clientWidth / clientHeight || 1;
    // A narrow view must still hold the robot's whole width.
    this.#camera.zoom = Math.min(1, this.#camera.aspect / 1.25);
    this.#camera.updateProjectionMatrix();
  }

  /** Undefined for a robot of plain shapes, whose links say how large it is. */
  #boundsOfShapes(): Box3 | undefined {
    const bounds = this.#model?.hasShapes ? new Box3().setFromObject(this.#model.body) : undefined;
    return bounds?.isEmpty() ? undefined : bounds;
  }

  /** What only moves or goes leaves the view alone, or it would never stand still. */
  #fitIfMoreAround(): void {
    const count = this.#objects.shown.length + this.#obstacles.count;
    if (count <= this.#fittedCount) return;
    this.#fittedCount = count;
    this.fit();
  }

  /** Only what is within reach counts, so that a wide table or a far wall does not shrink the robot. */
  #boundsWithSurroundings(): Box3 | undefined {
    if (!this.#model) return undefined;
    const { body } = this.#model;
    const near = new Box3().expandByPoint(body.position).expandByScalar(this.#reach);
    const boxes = [...this.#objects.bounds, ...this.#obstacles.bounds]
      .map((box) => box.intersect(near))
      .filter((box) => !box.isEmpty());
    if (boxes.length === 0) return undefined;
    return boxes.reduce((all, box) => all.union(box), new Box3().setFromObject(body));
  }

  #rebuildFloor(): void {
    const bottoms = this.#objects.bounds.map(({ min }) => min.z);
    const floorZ = Math.min(0, this.#model?.lowestZ() ?? 0, ...bottoms);
    const centre = this.#model?.body.position ?? new Vector3();
    this.#obstacles.setLook({ colour: this.#colour("scene-obstacle"), reach: this.#reach, centre });
    if (this.#floor) dispose(this.#floor.removeFromParent());
    this.#floor = new Floor(this.#reach, floorZ, this.#colour);
    this.#scene.add(this.#floor);
    this.setFrames(this.#frames);
  }

  readonly #invalidate = (): void => this.#screen.invalidate();

  /** Readies the scene for a drawing, and says what that shows. */
  #prepare(): string {
    if (this.#isPosed)
      for (const [tip, trail] of this.#trails) trail.extend(worldPoint(tip), this.#reach / 5);
    const { body, wheels, tips = [] } = this.#model ?? {};
    if (this.#isPosed) wheels?.follow();
    if (body) this.#floor?.centreOn(body.position);
    if (body) this.#obstacles.centreOn(body.position);

    const rover = body && wheels ? [["body", body] as const] : [];
    const shown = [...rover, ...tips, ...this.#objects.shown, ...this.#markers.all];
    const places = shown.map(
      ([name, object]) =>
        `${name} at ${worldPoint(object).toArray().map(Math.round).join(", ")} mm`,
    );
    const summary = [wheels, this.#model, this.#obstacles].flatMap((one) => one?.summary ?? []);
    return `3D view: ${[...places, ...summary].join("; ")}`;
  }
}

function worldPoint(object: Object3D): Vector3 {
  return object.getWorldPosition(new Vector3());
}

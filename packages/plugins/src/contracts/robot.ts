// A robot as plugins see it: plain data in millimetres, degrees and kilograms.
import type { Field, Values } from "./resource.js";

/** A point or a size, in millimetres. */
export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** A position in millimetres, and a rotation as a unit quaternion. */
export interface Pose extends Vector {
  readonly qw: number;
  readonly qx: number;
  readonly qy: number;
  readonly qz: number;
}

/** A robot's body, limbs, sensors and actuators, in millimetres, degrees and kilograms. */
export interface RobotDescription {
  readonly name: string;
  readonly body: BodyDescription;
  /** A limb comes after the one that it is nested on. */
  readonly limbs: readonly LimbDescription[];
  readonly resources: readonly ResourceDescription[];
}

/**
 * What the body or a link looks like and carries. Poses are relative to the body, to the link's
 * end, or to a tool's `jaw`.
 */
export interface SolidDescription {
  /** What is drawn. Plain shapes stand in if this is absent. */
  readonly visuals?: readonly Shape[];
  /** What touches other things. The same as what is drawn, if this is absent. */
  readonly collision?: readonly Shape[];
  readonly inertia?: Inertia;
  /** Named places on it, such as the links of a URDF file. */
  readonly frames?: readonly NamedFrame[];
}

/** A shape around its `pose`. Cylinders and capsules run along z. */
export type Shape = {
  readonly pose: Pose;
  /** Red, green, blue and opacity, each from 0 to 1. */
  readonly color?: readonly [number, number, number, number];
} & (
  | { readonly kind: "box"; readonly size: Vector }
  | { readonly kind: "sphere"; readonly radius: number }
  /** A capsule's `length` is without its two round ends. */
  | { readonly kind: "cylinder" | "capsule"; readonly radius: number; readonly length: number }
  /** An STL, OBJ or DAE file. `scale` turns its coordinates into millimetres, and may mirror. */
  | { readonly kind: "mesh"; readonly file: string; readonly scale: Vector }
);

/** Something that a robot must not touch, in the world frame. A plane is solid below its z = 0. */
export type Obstacle = { readonly name: string } & (
  Shape | ({ readonly kind: "plane" } & Pick<Shape, "pose" | "color">)
);

/** The inertia tensor about the centre of mass, in kg·mm². */
export interface Inertia {
  readonly xx: number;
  readonly yy: number;
  readonly zz: number;
  readonly xy: number;
  readonly xz: number;
  readonly yz: number;
}

/** A place that has a name. No two in one robot have the same. */
export interface NamedFrame {
  readonly name: string;
  readonly pose: Pose;
}

/** The part that carries the limbs. */
export interface BodyDescription extends SolidDescription {
  /** Where it starts, in the world frame. */
  readonly pose: Pose;
  /** In kilograms. */
  readonly mass?: number;
  /** A box around its origin. */
  readonly size?: Vector;
  /** In its own frame. Its origin by default. */
  readonly centerOfMass?: Vector;
  /** Whether it is free to move, rather than fixed to the world. */
  readonly mobile?: boolean;
  /** What it rolls on. Only a mobile body has any. */
  readonly wheels?: WheelsDescription;
}

/** Two driven wheels on one axle. Forward is along the body's x, and left is along its y. */
export interface WheelsDescription {
  readonly kind: "differential";
  readonly radius: number;
  /** From the middle of one wheel to the middle of the other. */
  readonly track: number;
  /** Of each tyre, for contact and for drawing. */
  readonly width: number;
  /** The point midway between the wheels' centres, in the body's frame. */
  readonly axle: Vector;
  /** Of a wheel's rim at full power, in millimetres a second. */
  readonly maxSpeed: number;
  /** Of a wheel's rim, in millimetres a second squared. The SDK keeps to it; a simulator need not. */
  readonly maxAcceleration?: number;
  readonly left: WheelDescription;
  readonly right: WheelDescription;
}

/** The resources of one wheel, by name. */
export interface WheelDescription {
  /** Its `value` is from -100 to 100, and 100 rolls the wheel forward at `maxSpeed`. */
  readonly motor: string;
  /** Its `value` is a whole number of ticks. */
  readonly encoder?: string;
  /** What one turn forward adds to the encoder's count. It may be negative. */
  readonly ticksPerTurn?: number;
}

/** A chain of links. */
export interface LimbDescription {
  readonly name: string;
  /** The link whose end carries it. The body does if there is none. */
  readonly parent?: { readonly limb: string; readonly link: string };
  /** The start of its first link, in the frame that carries it. */
  readonly root: Pose;
  readonly links: readonly LinkDescription[];
}

/** A joint and the rigid part that it moves. */
export interface LinkDescription extends SolidDescription {
  readonly name: string;
  /** The joint's name in URDF, if it has one. */
  readonly jointName?: string;
  /** A revolute joint adds to `theta`, a prismatic one to `d`, and a tool moves no frame. */
  readonly kind: "revolute" | "prismatic" | "tool";
  /** The joint moves the first row; further rows are fixed. */
  readonly dh: readonly DhRow[];
  /** The lowest and highest joint value, in degrees, or millimetres for a prismatic joint. */
  readonly limits?: readonly [number, number];
  /** Degrees or millimetres a second. */
  readonly maxSpeed?: number;
  /** Degrees or millimetres a second squared. */
  readonly maxAcceleration?: number;
  /** Degrees or millimetres a second cubed. It counts only beside `maxAcceleration`. */
  readonly maxJerk?: number;
  /** A measured joint that comes to rest this near its target has arrived. */
  readonly tolerance?: number;
  /** The greatest torque in N·m, or force in N, as URDF gives it. It bounds a simulated jaw's grip. */
  readonly maxEffort?: number;
  /**
   * Present if a tool has a part that moves while the tip stays, such as a gripper's finger. The
   * part turns about, or slides along, the z axis of `pose`, which is relative to the link's start.
   */
  readonly jaw?: { readonly kind: "revolute" | "prismatic"; readonly pose: Pose };
  /** Present if it follows a joint that follows no other: value = multiplier × leader + offset. */
  readonly mimic?: {
    readonly limb: string;
    readonly link: string;
    readonly multiplier: number;
    readonly offset: number;
  };
  /** Whether the joint has no actuator and swings freely. */
  readonly passive?: boolean;
  /** In kilograms. */
  readonly mass?: number;
  /** In the frame of its end. By default the mass is spread evenly along each `d` and `a`. */
  readonly centerOfMass?: Vector;
  /** Half its thickness, for contact and for drawing. */
  readonly radius?: number;
}

/**
 * Standard Denavit-Hartenberg parameters: Rz(theta) · Tz(d) · Tx(a) · Rx(alpha). `d` and `a` are in
 * millimetres, and `theta` and `alpha` in degrees.
 */
export interface DhRow {
  readonly d: number;
  readonly theta: number;
  readonly a: number;
  readonly alpha: number;
}

/** A sensor or actuator, and where it sits. */
export interface ResourceDescription {
  readonly name: string;
  /** Its type's name in its plugin; `ideal` stands in for the actuator of a joint that has none. */
  readonly type: string;
  /** Its address on a bus, if its type has `ids`. */
  readonly id?: number;
  readonly settings: Values;
  /** The fields of a command, for an actuator, and of a reading, for a sensor. Bytes are left out. */
  readonly command?: Readonly<Record<string, Field>>;
  readonly readings?: Readonly<Record<string, Field>>;
  /** What it is fixed to: the body if neither is given. */
  readonly limb?: string;
  readonly link?: string;
  /** Its offset from the body, the limb's root or the link's end. A range sensor looks along its x. */
  readonly pose: Pose;
  /** Present if it drives or measures its link's joint: joint = (value - offset) × scale. */
  readonly joint?: { readonly offset: number; readonly scale: number };
}

/** Where one frame is in another: millimetres, and a unit quaternion. */
export interface FrameTransform {
  readonly $type: "transform";
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly qw: number;
  readonly qx: number;
  readonly qy: number;
  readonly qz: number;
  /** The names of the two frames. */
  readonly parent?: string;
  readonly child?: string;
}

/** A picture: a whole file, or rows of pixels from the top, which need `width` and `height`. */
export interface ImageValue {
  readonly $type: "image";
  readonly format: "png" | "jpeg" | "webp" | "rgb8" | "rgba8" | "mono8";
  readonly data: Uint8Array;
  readonly width?: number;
  readonly height?: number;
}

/** What a script's variable can hold. A map is a plain object without the key `$type`. */
export type VariableValue =
  | number
  | bigint
  | boolean
  | string
  | Uint8Array
  | FrameTransform
  | ImageValue
  | readonly VariableValue[]
  | { readonly [key: string]: VariableValue };

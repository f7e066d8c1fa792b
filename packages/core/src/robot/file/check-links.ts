import type { KeyPath } from "../../base/files/document.js";
import { didYouMean } from "../../base/files/nearest.js";
import { tipFrames } from "./describe-structure.js";
import { findJoint, leaderOf } from "./mimics.js";
import type { LimbSpec, LinkSpec, RobotSpec } from "./schema.js";
import type { SolidSpec } from "./solid-schemas.js";

type Report = (path: KeyPath, message: string) => void;

/** Checks the keys of links and limbs that depend on each other. */
export function checkLinks(spec: RobotSpec, report: Report): void {
  spec.limbs.forEach((limb, index) => {
    checkTip(limb, ["limbs", index, "tip"], report);
    limb.links.forEach((link, at) => {
      const path = ["limbs", index, "links", at];
      checkPlacement(link, path, report);
      checkMimic(spec, limb, link, path, report);
      if (link.max_jerk !== undefined && link.max_acceleration === undefined)
        report([...path, "max_jerk"], "goes with max_acceleration");
    });
  });
  const named = new Set<string>();
  for (const [path, { frames = [] }] of solidsOf(spec)) {
    frames.forEach(({ name }, index) => {
      if (named.has(name)) report([...path, "frames", index, "name"], `"${name}" is taken`);
      named.add(name);
    });
  }
}

/** The body and every link, each with its place in the file. */
export function solidsOf({ body, limbs }: RobotSpec): [KeyPath, SolidSpec][] {
  const links = limbs.flatMap(({ links }, limb) =>
    links.map((link, index): [KeyPath, SolidSpec] => [["limbs", limb, "links", index], link]),
  );
  return [[["body"], body], ...links];
}

function checkPlacement(link: LinkSpec, path: KeyPath, report: Report): void {
  const { dh, origin, axis, jaw, kind } = link;
  if (!dh && !origin && !axis) report([...path, "dh"], "a link needs dh, or origin and axis");
  for (const key of ["origin", "axis", "jaw"] as const) {
    if (dh && link[key]) report([...path, key], "give dh, or origin and axis, but not both");
  }
  if (jaw && kind !== "tool") report([...path, "jaw"], "goes with kind: tool");
  if (axis && kind === "tool" && !jaw)
    report([...path, "axis"], "a tool moves nothing, unless it has jaw: revolute or prismatic");
}

function checkTip(limb: LimbSpec, path: KeyPath, report: Report): void {
  const names = tipFrames(limb).map(({ name }) => name);
  if (typeof limb.tip !== "string" || names.includes(limb.tip)) return;
  const hint = didYouMean(limb.tip, names) || `; it has ${names.join(", ") || "none"}`;
  report(path, `the last link has no frame "${limb.tip}"${hint}`);
}

function checkMimic(
  spec: RobotSpec,
  limb: LimbSpec,
  link: LinkSpec,
  path: KeyPath,
  report: Report,
): void {
  if (!link.mimic) return;
  const { joint } = link.mimic;
  const at = [...path, "mimic", "joint"];
  if (!findJoint(spec, limb, joint)) {
    const names = spec.limbs.flatMap((other) =>
      other.links.map(({ name }) => (other === limb ? name : `${other.name}/${name}`)),
    );
    report(at, `there is no link "${joint}"${didYouMean(joint, names)}`);
  } else if (!leaderOf(spec, limb, link)) {
    report(at, `"${joint}" does not lead to a joint that follows no other`);
  }
  if (link.controller)
    report([...path, "controller"], "a joint that mimics has nothing to control");
  if (link.passive) report([...path, "passive"], "a joint that mimics cannot swing freely");
}

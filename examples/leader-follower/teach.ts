import { setTimeout as sleep } from "node:timers/promises";
import type { Runtime } from "bowler-sdk";
import { readRecording } from "bowler-sdk/recording";
import type { LimbDescription } from "bowler-sdk/robot";
import { Follower, poseOf, STEP_MS, type Pose } from "./follower.js";
import { retryIfLate } from "./retry.js";

const LEADER = "leader/arm";
const FOLLOWER = "follower/arm";

/** Lets the follower copy the leader, and records that into `file` while `perform` runs. */
export async function teach(
  runtime: Runtime,
  limb: LimbDescription,
  file: string,
  perform: () => Promise<void>,
): Promise<void> {
  const follower = new Follower(runtime, FOLLOWER, limb);
  const leaderPose = (): Pose => poseOf(runtime, LEADER, limb);
  await retryIfLate(() => runtime.call(LEADER, "release"));
  await follower.approach(leaderPose);

  const recording = await runtime.data.record(file);
  try {
    const done = perform().then(() => true);
    while (!(await Promise.race([done, sleep(STEP_MS, false)]))) await follower.goTo(leaderPose);
  } finally {
    await recording.close();
  }
}

/** Moves the follower as the leader moved in a recording, at the same pace. */
export async function playBack(
  runtime: Runtime,
  limb: LimbDescription,
  file: string,
): Promise<void> {
  const frames = await framesOf(file, limb);
  const [first] = frames;
  if (!first) throw new Error(`${file} has no motion of ${LEADER}`);
  const follower = new Follower(runtime, FOLLOWER, limb);
  await follower.approach(() => first.pose);

  const startedAt = performance.now();
  for (const { time, pose } of frames) {
    await sleep(Math.max(0, time - first.time - (performance.now() - startedAt)));
    await follower.goTo(() => pose);
  }
  while (runtime.state.signal(FOLLOWER, "moving")?.value === true) await sleep(STEP_MS);
}

/** A recording holds each joint's changes. This gathers them into whole poses, a step apart. */
async function framesOf(
  file: string,
  { links }: LimbDescription,
): Promise<{ time: number; pose: Pose }[]> {
  const frames: { time: number; pose: Pose }[] = [];
  const sources = links.map(({ name }) => `${LEADER}/${name}`);
  for await (const { source, time, value, quality } of readRecording(file, { sources })) {
    if (quality !== "OK") continue;
    const last = frames.at(-1);
    const frame = last && time - last.time < STEP_MS ? last : { time, pose: { ...last?.pose } };
    frame.pose[source.slice(LEADER.length + 1)] = Number(value);
    if (frame !== last) frames.push(frame);
  }
  return frames;
}

import type { Pose, WheelsDescription } from "@bowler-sdk/plugins";
import { canonical, jointPose } from "@bowler-sdk/plugins/geometry";
import { messageOf } from "../../../base/errors.js";
import type { Drive, LoadContext } from "../drive.js";
import type { RobotPlan } from "../plan/plan.js";
import { Odometry, type OdometrySource } from "./odometry.js";
import { eachSide, rimSpeeds, SpeedRamp, STANDING } from "./speed-ramp.js";
import type { Course, Pair } from "./speed-ramp.js";
import { SpeedRegulator } from "./speed-regulator.js";
import { WheelMeter, type WheelSample } from "./wheel-meter.js";

const PERIOD_MS = 20;
/** After a lapse, the limit of acceleration gives way if it would take longer than this to stop. */
const LONGEST_BRAKING_MS = 250;
/** A timer that is set for a moment may expire a rounding error before it. */
const ROUNDING_MS = 1e-6;

interface WheelsOptions extends Pick<LoadContext, "clock" | "log"> {
  readonly drive: Drive;
  readonly description: WheelsDescription;
  readonly start: Pose;
  readonly gain: number;
  /** The resources that have a single pin. */
  readonly onOnePin: readonly string[];
}

export interface PoseEstimate {
  readonly pose: Pose;
  readonly ageMs: number;
  readonly origin: string;
  /** Whether an encoder has failed, so that the pose rests on a guess. */
  readonly isFaulty: boolean;
}

/** From a call of `drive` on standing wheels, through any that follow, until they stand again. */
interface Run {
  readonly regulator: SpeedRegulator;
  ramp: SpeedRamp;
  /** Undefined once it has lapsed, and is braking. */
  lapsesAt: number | undefined;
  sent?: Pair;
}

/** Undefined for a robot without wheels. `clock` is the one that times its moves. */
export function wheelsOf(
  { spec, description: { body }, boardResources }: RobotPlan,
  parts: Pick<WheelsOptions, "drive" | "clock" | "log">,
): Wheels | undefined {
  if (!body.wheels || !spec.body.wheels) return undefined;
  return new Wheels({
    ...parts,
    description: body.wheels,
    // Physics lifts a body clear of the ground.
    start: parts.drive.bodyPose?.() ?? body.pose,
    gain: spec.body.wheels.regulation_gain,
    onOnePin: boardResources.filter(({ pins }) => pins.length === 1).map(({ name }) => name),
  });
}

/** Drives a body's two wheels, and keeps track of where they have taken it. */
export class Wheels {
  readonly description: WheelsDescription;
  readonly motors: Pair<string>;
  readonly #options: WheelsOptions;
  readonly #meters: Pair<WheelMeter>;
  readonly #odometry: Odometry;
  #run: Run | undefined;
  #sampledAt: number;
  #wasPoweredBlind = false;
  #loggedProblem: string | undefined;
  #writesUnderWay = 0;
  #cancelTick: (() => void) | undefined;

  constructor(options: WheelsOptions) {
    const { drive, clock, description, start, onOnePin } = options;
    const both = [description.left, description.right] as const;
    this.description = description;
    this.motors = eachSide((side) => both[side].motor);
    this.#options = options;
    this.#sampledAt = clock.now();
    this.#meters = eachSide((side) => {
      const wheel = both[side];
      const isOneWay = onOnePin.some((name) => name === wheel.encoder);
      return new WheelMeter({ drive, wheels: description, wheel, isOneWay }, this.#sampledAt);
    });
    const hasEncoder = eachSide((side) => this.#meters[side].encoder !== undefined);
    this.#odometry = new Odometry(start, description, hasEncoder);
    drive.onLoss(() => {
      this.#run = undefined;
      if (this.#wasPoweredBlind) this.#odometry.noteGap();
    });
    this.#tickIn(PERIOD_MS);
  }

  get isDriving(): boolean {
    return this.#run !== undefined;
  }

  get source(): OdometrySource {
    return this.#odometry.source;
  }

  /** Why an encoder is not used just now. */
  get problem(): string | undefined {
    return this.#meters.flatMap(({ problem }) => problem ?? []).join("; ") || undefined;
  }

  /** It changes nothing, so that a stepped simulation gives the same numbers whenever it is read. */
  estimate(): PoseEstimate {
    const now = this.#options.clock.now();
    const samples = eachSide((side) => this.#meters[side].peek(now));
    return {
      pose: canonical(this.#odometry.poseAfter(samples)),
      ageMs: Math.max(samples[0].ageMs, samples[1].ageMs),
      origin: this.#odometry.origin,
      isFaulty: this.#odometry.isFaulty(samples),
    };
  }

  /** Resolves once the motors have their first command, to the course that they can keep. */
  async drive({ speed, turn }: Course, durationMs: number): Promise<Course> {
    const { maxSpeed, maxAcceleration } = this.description;
    const now = this.#sample();
    const { speeds, share } = rimSpeeds({ speed, turn }, this.description);
    this.#brakeIfLapsed(now);
    const from =
      this.#run?.ramp.at(now) ?? eachSide((side) => (this.#meters[side].power / 100) * maxSpeed);
    const tickLengths = eachSide((side) => this.#meters[side].tickLength);
    const { gain } = this.#options;
    const run = (this.#run = {
      regulator: this.#run?.regulator ?? new SpeedRegulator({ maxSpeed, gain, tickLengths }),
      ramp: new SpeedRamp(from, speeds, now, maxAcceleration),
      lapsesAt: now + durationMs,
    });
    await this.#write(run, this.#plan(run, now));
    return { speed: share * speed, turn: share * turn };
  }

  /** Ends a drive, with no ramp. The caller must make the motors safe. */
  halt(): void {
    this.#run = undefined;
    this.#sample();
  }

  makeSafe(): Promise<void> {
    this.halt();
    return this.#options.drive.makeSafe(this.motors);
  }

  /** Comes before anything else commands a resource. A wheel's motor ends a drive of both. */
  giveWay(resource: string): void {
    if (!this.motors.includes(resource)) return;
    const wasDriving = this.isDriving;
    this.halt();
    if (wasDriving) this.#stopMotors();
  }

  /** Says where the body is on the floor. `heading` is in degrees from the world's x. */
  setPose(x: number, y: number, heading: number): void {
    const { z } = this.#options.start;
    this.#sample();
    this.#odometry.set({ ...jointPose({ kind: "revolute" }, heading), x, y, z });
  }

  /** For a simulation that has returned to its start. */
  reset(): void {
    const { clock, start } = this.#options;
    this.#run = undefined;
    for (const meter of this.#meters) meter.reset(clock.now());
    this.#odometry.set(start);
    this.#tickIn(PERIOD_MS);
  }

  close(): void {
    this.#run = undefined;
    this.#cancelTick?.();
  }

  #tickIn(delayMs: number): void {
    this.#cancelTick?.();
    this.#cancelTick = this.#options.clock.setTimer(delayMs, () => this.#tick());
  }

  #tick(): void {
    this.#tickIn(PERIOD_MS);
    const now = this.#sample();
    this.#brakeIfLapsed(now);
    const run = this.#run;
    if (!run) return;
    if (run.lapsesAt === undefined && now >= run.ramp.endsAt - ROUNDING_MS) {
      this.#run = undefined;
      return this.#stopMotors();
    }
    const powers = this.#plan(run, now);
    // A slow link gets the latest powers when it is free, and no queue of old ones.
    if (this.#writesUnderWay > 0 || powers.every((power, side) => power === run.sent?.[side]))
      return;
    // It has ended the drive, and the link reports its own loss.
    this.#write(run, powers).catch(() => undefined);
  }

  #brakeIfLapsed(now: number): void {
    const run = this.#run;
    if (run?.lapsesAt === undefined || now < run.lapsesAt - ROUNDING_MS) return;
    const { maxAcceleration } = this.description;
    const [from, at] = [run.ramp.at(run.lapsesAt), Math.min(run.lapsesAt, now)];
    run.ramp = new SpeedRamp(from, STANDING, at, maxAcceleration, LONGEST_BRAKING_MS);
    run.lapsesAt = undefined;
  }

  /** Sets the next tick, so that one falls on the lapse and one on the stop. Gives the powers until then. */
  #plan({ ramp, regulator, lapsesAt }: Run, now: number): Pair {
    const leftMs = (lapsesAt ?? ramp.endsAt) - now;
    const delayMs = leftMs < 1.5 * PERIOD_MS ? leftMs : PERIOD_MS;
    this.#tickIn(delayMs);
    return regulator.powersFor(ramp.mean(now, now + delayMs));
  }

  async #write(run: Run, powers: Pair): Promise<void> {
    const commands = eachSide((side) => [this.motors[side], { value: powers[side] + 0 }] as const);
    run.sent = powers;
    this.#writesUnderWay++;
    try {
      await this.#options.drive.write(new Map(commands));
    } catch (error) {
      if (this.#run?.regulator === run.regulator) {
        this.#options.log("warn", `a drive ended early: ${messageOf(error)}`);
        this.giveWay(this.motors[0]);
      }
      throw error;
    } finally {
      this.#writesUnderWay--;
    }
  }

  #stopMotors(): void {
    const { drive, log } = this.#options;
    drive.makeSafe(this.motors).catch((error: unknown) => {
      log("error", `the wheels could not be stopped: ${messageOf(error)}`);
    });
  }

  /** Brings the odometry and the regulator up to the present, and gives that time. */
  #sample(): number {
    const now = this.#options.clock.now();
    const samples = eachSide((side) => this.#meters[side].take(now));
    this.#odometry.add(samples);
    this.#run?.regulator.note(samples, now - this.#sampledAt);
    this.#sampledAt = now;
    this.#wasPoweredBlind = samples.some(isRollingBlind);
    const { problem } = this;
    if (problem !== undefined && problem !== this.#loggedProblem)
      this.#options.log("warn", problem);
    this.#loggedProblem = problem;
    return now;
  }
}

function isRollingBlind({ isCounted, distance }: WheelSample): boolean {
  return !isCounted && distance !== 0;
}

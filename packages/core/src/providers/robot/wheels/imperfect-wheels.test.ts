// The kinematic simulator needs no regulation, so these motors are a model with lag and friction.
import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import { describe, expect, it } from "vitest";
import { near } from "../../../../../../test/support/near.js";
import { every } from "../../../base/clock.js";
import { VirtualClock } from "../../../base/virtual-clock.js";
import { Wheels } from "./wheels.js";

const TICK_MM = (2 * Math.PI * 33) / 360;

/** `strength` scales a motor's speed, and `sense` its count. Counts are read every 20 ms. */
function rig({ left: ofLeft = {}, right: ofRight = {}, lagMs = 80, onOnePin = [] } = {}) {
  const clock = new VirtualClock();
  const [left, right] = [ofLeft, ofRight].map((own) => ({
    ...{ strength: 1, friction: 0, sense: 1, power: 0, speed: 0, travel: 0, ticks: 0 },
    ...{ powers: [], origin: "a", fault: undefined, isMute: false, count: 0, readAt: 0, ...own },
  }));
  const sides = { left, right };
  every(clock, 5, () => {
    for (const [name, wheel] of Object.entries(sides)) {
      const push = Math.sign(wheel.power) * Math.max(0, Math.abs(wheel.power) - wheel.friction);
      wheel.speed += ((3 * wheel.strength * push - wheel.speed) * 5) / lagMs;
      const distance = wheel.speed / 200;
      wheel.travel += distance;
      wheel.ticks +=
        (onOnePin.includes(name) ? Math.abs(distance) : distance * wheel.sense) / TICK_MM;
      if (clock.now() % 20 !== 5 || wheel.isMute) continue;
      Object.assign(wheel, { count: Math.floor(wheel.ticks) | 0, readAt: clock.now() });
    }
  });
  for (const wheel of [left, right]) wheel.count = wheel.ticks;
  const link = { status: {}, writes: 0, answer: () => Promise.resolve(), lose: () => {} };
  const set = (name, power) => sides[name].powers.push((sides[name].power = power));
  const drive = {
    status: link.status,
    has: () => true,
    commanded: (name) => ({ value: sides[name].power }),
    read(name) {
      const { count, readAt, origin, fault } = sides[name];
      return { values: { value: count }, ageMs: clock.now() - readAt, origin, fault };
    },
    async write(commands) {
      link.writes++;
      await link.answer();
      for (const [name, { value }] of commands) set(name, value);
    },
    makeSafe: async (names) => names.forEach((name) => set(name, 0)),
    onLoss: (listener) => (link.lose = listener),
  };
  const wheel = (name) => ({ motor: name, encoder: name, ticksPerTurn: 360 });
  const logs = [];
  const wheels = new Wheels({
    ...{ drive, clock, onOnePin, start: IDENTITY, gain: 4, log: (_, text) => logs.push(text) },
    description: {
      ...{ radius: 33, track: 160, axle: { x: 0, y: 0, z: 0 }, maxSpeed: 300 },
      ...{ left: wheel("left"), right: wheel("right") },
    },
  });
  return {
    ...{ wheels, left, right, link, logs },
    go: (speed, turn = 0, ms = 60_000) => wheels.drive({ speed, turn }, ms),
    /** Gives the longest step that the pose took in 20 ms. */
    async pass(ms) {
      let longest = 0;
      for (let passed = 0; passed < ms; passed += 20) {
        const before = wheels.estimate().pose;
        await clock.advance(20);
        const { x, y } = wheels.estimate().pose;
        longest = Math.max(longest, Math.hypot(x - before.x, y - before.y));
      }
      return longest;
    },
  };
}

describe("regulation", () => {
  it.each([20, 80, 250])("holds the speed of unequal motors that lag by %i ms", async (lagMs) => {
    const weak = { strength: 0.85, friction: 12 };
    const { go, pass, left, right, logs } = rig({ left: weak, right: { strength: 1.1 }, lagMs });
    await go(150);
    await pass(4000);
    expect([left.speed, right.speed]).toEqual([near(150, 2), near(150, 2)]);
    expect(logs).toEqual([]);
  });

  it.each([20, 80, 140])("ends where it should with motors that lag by %i ms", async (lagMs) => {
    const { go, pass, left } = rig({ lagMs });
    await go(200, 0, 2000);
    await pass(4000);
    expect(left.travel).toEqual(near(400, 2));
  });

  it("starts a slow wheel against its friction", async () => {
    const { go, pass, left, logs } = rig({ left: { friction: 25 }, right: { friction: 25 } });
    await go(-20);
    await pass(3000);
    expect([left.speed, logs]).toEqual([near(-20, 2), []]);
  });

  it("keeps the curve when one motor can go no faster", async () => {
    const { go, pass, left, right } = rig({ right: { strength: 0.8 } });
    await go(240, 40);
    await pass(3000);
    const half = (40 * Math.PI * 80) / 180;
    expect(right.power).toBe(100);
    expect(left.speed / right.speed).toBeCloseTo((240 - half) / (240 + half), 2);
  });

  it("does not make up for a long struggle once the load is gone", async () => {
    const { go, pass, left, right } = rig({ left: { strength: 0.2 }, right: { strength: 0.2 } });
    await go(150);
    await pass(10_000);
    const before = left.travel;
    left.strength = right.strength = 1;
    await pass(2000);
    expect(Math.max(...left.powers)).toBeCloseTo(80);
    expect(left.travel - before).toEqual(near(300, 25));
  });

  it("counts an encoder with one pin in the motor's direction", async () => {
    const { go, pass, left, wheels } = rig({ onOnePin: ["left", "right"] });
    await go(-100, 0, 2000);
    await pass(3000);
    expect(left.travel).toBeLessThan(-195);
    expect(wheels.estimate().pose.x).toEqual(near(left.travel, 1));
  });

  it("takes a reversal at full speed for no fault", async () => {
    const { go, pass, logs } = rig({ lagMs: 250 });
    for (const speed of [300, -300, 300]) await go(speed).then(() => pass(1000));
    expect(logs).toEqual([]);
  });
});

describe("an encoder", () => {
  it.each([
    ["is dead", 0, /left is not used: it does not count/],
    ["is wired backwards", -1, /left is not used: .* change the sign of ticks_per_turn/],
  ])("that %s is given up, and causes no runaway", async (_, sense, message) => {
    const { go, pass, left, wheels, logs } = rig({ left: { sense } });
    const { origin } = wheels.estimate();
    await go(120);
    expect(await pass(500)).toBeLessThan(5);
    expect(Math.max(...left.powers)).toBeLessThanOrEqual(70 + 1e-9);
    expect(left.power).toBe(40);
    expect(wheels.estimate()).toMatchObject({ isFaulty: true, origin });

    left.powers.length = 0;
    for (const speed of [120, -120, 120]) await go(speed).then(() => pass(1000));
    expect(new Set(left.powers)).toEqual(new Set([40, -40]));
    expect([wheels.source, logs]).toEqual(["mixed", [expect.stringMatching(message)]]);
  });

  it("is used again once its blocked wheel turns", async () => {
    const { go, pass, left, wheels } = rig({ left: { strength: 0 } });
    await go(120);
    await pass(1000);
    expect(wheels.problem).toMatch(/blocked/);
    left.strength = 0.8;
    await go(-120);
    await pass(3000);
    expect([wheels.problem, left.speed]).toEqual([undefined, near(-120, 2)]);
    expect(wheels.estimate().isFaulty).toBe(true);
    wheels.setPose(0, 0, 0);
    await pass(100);
    expect(wheels.estimate().isFaulty).toBe(false);
  });

  it.each([
    ["loses counts", { fault: "too fast", ticks: 0 }],
    ["gets another zero", { origin: "b", ticks: 0, count: 0 }],
    ["leaps", { ticks: 1e6 }],
  ])("that %s makes neither the power nor the pose jump", async (_, mishap) => {
    const { go, pass, left, wheels } = rig();
    await go(150);
    await pass(1500);
    const { origin } = wheels.estimate();
    Object.assign(left, { ...mishap, powers: [] });
    expect(await pass(200)).toBeLessThan(4);
    left.fault = undefined;
    expect(await pass(500)).toBeLessThan(4);
    expect(left.powers.filter((power) => Math.abs(power - 50) > 3)).toEqual([]);
    expect(wheels.estimate()).toMatchObject({ pose: { x: near(left.travel, 6) }, isFaulty: false });
    expect([wheels.estimate().origin === origin, wheels.source]).toEqual([false, "mixed"]);
    wheels.setPose(0, 0, 0);
    expect(wheels.source).toBe("encoders");
  });

  it("that is late is waited for, and no travel is lost", async () => {
    const { go, pass, left, wheels } = rig();
    await go(150);
    await pass(1500);
    Object.assign(left, { isMute: true, powers: [] });
    await pass(2000);
    expect(wheels.estimate().ageMs).toBeGreaterThan(2000);
    left.isMute = false;
    await pass(500);
    expect(left.powers.filter((power) => Math.abs(power - 50) > 3)).toEqual([]);
    expect(wheels.estimate().pose.x).toEqual(near(left.travel, 5));
    expect(wheels.estimate().pose.y).toEqual(near(0, 5));
    expect(wheels.source).toBe("encoders");
  });

  it("may count past the end of its 32 bits", async () => {
    const { go, pass, left, wheels } = rig({ left: { ticks: 2 ** 31 - 100 } });
    await go(150, 0, 1000);
    await pass(2000);
    expect(left.count).toBeLessThan(0);
    expect([wheels.estimate().pose.x, wheels.source]).toEqual([near(left.travel, 1), "encoders"]);
  });
});

describe("the link", () => {
  it("gets no queue of commands while it is slow, and the lapse does not wait for it", async () => {
    const { go, pass, left, link } = rig({ left: { strength: 0.5 } });
    await go(150, 0, 500);
    link.answer = () => new Promise(() => {});
    await pass(500);
    expect([link.writes, left.power]).toEqual([2, 0]);
  });

  it("ends a drive by refusing a command", async () => {
    const { go, pass, left, link, wheels, logs } = rig({ left: { strength: 0.5 } });
    await go(150);
    link.answer = () => Promise.reject(new Error("refused"));
    await pass(300);
    expect([wheels.isDriving, left.power]).toEqual([false, 0]);
    expect(logs).toEqual(["a drive ended early: refused"]);
  });

  it("ends a drive by being lost, however soon it is back", async () => {
    const { go, pass, link, wheels } = rig({ left: { strength: 0.5 } });
    await go(150);
    link.lose();
    await pass(200);
    expect([wheels.isDriving, link.writes]).toEqual([false, 1]);
  });
});

// The gate and the dispatcher against a model of their rules, which shares no code with them.
import fc from "fast-check";
import { expect, it } from "vitest";
import { modes, POLL_MS, startRig } from "../../app/testing/rig.js";
import { ScriptedProvider } from "../../app/testing/scripted-provider.js";

const DEVICES = ["a", "b"];
const NEXT_MODES = {
  IDLE: ["MANUAL"],
  MANUAL: ["AUTO", "AUTO", "AUTO", "FAULT"],
  AUTO: ["MANUAL", "MANUAL", "FAULT"],
  FAULT: ["MANUAL"],
};

class Model {
  mode = "IDLE";
  isLatched = false;
  readonly lost = new Set();
  readonly disarmed = new Set();
  /** The token of each device's lease. */
  readonly leases = new Map();
  /** What the provider is to have received, and how each call is to have ended. */
  readonly received: string[] = [];
  readonly outcomes: Record<number, string> = {};
  #waiting = [];
  #running;
  readonly #owedSafe = new Set<string>();

  constructor(readonly preempts: boolean) {}

  /** No read goes ahead of a safe call. */
  get isPolling() {
    return this.#owedSafe.size === 0;
  }

  call(call) {
    this.#waiting.push(call);
    this.review();
  }

  finish() {
    if (this.#running) this.outcomes[this.#running.rpm] = "ok";
    this.#running = undefined;
    this.#send();
  }

  review() {
    this.#refuse((call) => this.#objection(call));
    this.#send();
  }

  cancel(devices: string[]) {
    this.#refuse((call) => devices.includes(call.device) && (this.#objection(call) ?? "MADE_SAFE"));
  }

  makeSafe(devices: string[]) {
    this.cancel(devices);
    for (const device of devices) this.#owedSafe.add(device);
    this.#send();
  }

  #objection({ device, source, lease }) {
    if (this.isLatched) return "EMERGENCY_STOP";
    if (source !== "operator" && this.disarmed.has(device)) return "DEVICE_DISARMED";
    const open = { operator: ["MANUAL", "FAULT"], script: ["MANUAL", "AUTO"], tree: ["AUTO"] };
    if (!open[source].includes(this.mode)) return "MODE_REFUSED";
    if (lease && ![...this.leases.values()].includes(lease)) return "LEASE_EXPIRED";
    return this.leases.has(device) && this.leases.get(device) !== lease ? "LEASE_HELD" : undefined;
  }

  #refuse(judge) {
    this.#waiting = this.#waiting.filter((call) => {
      const code = judge(call);
      if (code) this.outcomes[call.rpm] = code;
      return !code;
    });
  }

  #send() {
    if (this.#running && !this.preempts) return;
    this.received.push(...[...this.#owedSafe].map((device) => `${device}.safe_state()`));
    this.#owedSafe.clear();
    if (this.#running) return;
    this.#running = this.#waiting.shift();
    if (this.#running) this.received.push(`${this.#running.device}.set(${this.#running.rpm})`);
  }
}

/** Each does one thing to the machine, and says the same to the model. */
const ACTS = {
  call({ call, model, outcomes, tokens }, { device, pick }, rpm) {
    const source = [model.mode === "AUTO" ? "tree" : "operator", "script", "operator", "tree"][
      pick % 4
    ];
    const lease = pick < 6 ? tokens[device] : undefined;
    void call(device, "set", { rpm }, { source, lease }).then((code) => (outcomes[rpm] = code));
    model.call({ device, source, lease, rpm });
  },
  finish({ provider, model }) {
    provider.finish();
    model.finish();
  },
  stop({ runtime, model }) {
    void runtime.emergencyStop();
    Object.assign(model, { isLatched: true, mode: "FAULT" });
    model.makeSafe(DEVICES);
  },
  async clear({ runtime, model }) {
    await runtime.clearEmergencyStop();
    model.isLatched = false;
  },
  async mode({ runtime, model }, { pick }) {
    const mode = NEXT_MODES[model.mode][pick % NEXT_MODES[model.mode].length];
    if (mode === "AUTO" && model.isLatched) return;
    await runtime.setMode(mode);
    model.mode = mode;
    model.review();
    if (mode === "FAULT") model.makeSafe(DEVICES);
    if (mode === "AUTO")
      for (const id of DEVICES) if (!model.lost.has(id)) model.disarmed.delete(id);
  },
  makeSafe({ runtime, model }, { device }) {
    void runtime.makeSafe([`p/${device}`]);
    model.makeSafe([device]);
  },
  async loseOrReturn({ setLost, model }, { device }) {
    if (!model.isPolling) return;
    await setLost(device, !model.lost.has(device));
    if (model.lost.delete(device)) return model.makeSafe([device]);
    model.cancel([device]);
    model.lost.add(device);
    model.disarmed.add(device);
  },
  rearm({ runtime, model }, { device }) {
    if (model.lost.has(device)) return;
    runtime.rearm(`p/${device}`);
    model.disarmed.delete(device);
  },
  lease({ runtime, model, tokens }, { device }) {
    if (model.leases.delete(device)) runtime.leases.release(tokens[device]);
    else {
      const options = { holder: "test", durationMs: 3_600_000 };
      model.leases.set(
        device,
        (tokens[device] = runtime.leases.acquire(`p/${device}`, options).token),
      );
    }
    model.review();
  },
};

const step = fc.record({
  act: fc.constantFrom(
    ...Object.keys(ACTS),
    ...Array(9).fill("call"),
    "finish",
    "clear",
    "clear",
    "mode",
  ),
  device: fc.constantFrom(...DEVICES),
  pick: fc.nat(11),
});

it.each([false, true])(
  "sends and refuses as its model does; the provider preempts: %s",
  async (preempts) => {
    const seen = new Set();
    const scripts = fc.sample(fc.array(step, { minLength: 80, maxLength: 80 }), {
      seed: 16,
      numRuns: 40,
    });
    for (const steps of scripts) {
      const features = { supports_preemption: String(preempts), supports_read_back: "true" };
      const provider = new ScriptedProvider({ a: {}, b: {} }, features);
      const rig = await startRig(provider, modes());
      // Polls go on beside a call only once the provider has proved fast.
      await rig.clock.pass(20 * POLL_MS);
      provider.holding.add("set");
      const world = { ...rig, model: new Model(preempts), outcomes: {}, tokens: {} };
      for (const [index, { act, ...choices }] of steps.entries()) {
        await ACTS[act](world, choices, index);
        await rig.clock.pass(0);
        const history = JSON.stringify(steps.slice(0, index + 1).map(Object.values));
        expect(provider.received, history).toEqual(world.model.received);
        expect(world.outcomes, history).toEqual(world.model.outcomes);
      }
      for (const code of Object.values(world.outcomes)) seen.add(code);
    }
    expect([...seen].sort().join(" ")).toBe(
      "DEVICE_DISARMED EMERGENCY_STOP LEASE_EXPIRED LEASE_HELD MADE_SAFE MODE_REFUSED ok",
    );
  },
);

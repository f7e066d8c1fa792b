import { expect, it } from "vitest";
import { runApp } from "../support/app.js";
import { fakeProvider, type Fake } from "../support/fake.js";
import { outcome } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import {
  bridge,
  bridgeProcess,
  cable,
  control,
  natsServer,
  remoteEntry,
  server,
  serving,
} from "./rig.js";

const drives = (fake: Fake) => fake.got().filter((what) => what.includes("set_speed"));

describeWith([natsServer], "a bridged provider", () => {
  it("goes safe when the server dies, and comes back with it", async () => {
    const [first, fake] = [await server(), fakeProvider("p")];
    await bridge(first.url, fake);
    const { runtime, status } = await control(first.url);
    await runtime.call("far/motor", "set_speed", { rpm: 5 });
    fake.forget();
    await first.kill();
    await expect.poll(() => fake.ran()).toEqual(["motor.safe_state()"]);
    await expect
      .poll(() => runtime.state.signal("far/motor", "speed")?.quality)
      .toBe("UNAVAILABLE");
    expect(await outcome(runtime.call("far/motor", "set_speed", { rpm: 6 }))).toBe(
      "PROVIDER_UNAVAILABLE",
    );

    fake.set({ devices: [{ id: "motor" }, { id: "pump" }] });
    await server([], first.port);
    await expect.poll(() => status("far")).toMatchObject({ available: true, deviceCount: 2 });
    expect(runtime.state.signal("far/motor", "speed")).toMatchObject({ value: 0, quality: "OK" });
    expect([drives(fake), runtime.safety().disarmed]).toEqual([[], ["far/motor"]]);
  });

  it.each([
    ["both ways", { up: true, down: true }],
    ["toward the bridge", { up: true, down: false }],
  ])(
    "never gets a call that was held up by a link cut %s, and a stop says it is unconfirmed",
    async (_, which) => {
      const [{ url, port }, fake] = [await server(), fakeProvider("p")];
      const wire = await cable(port);
      await bridge(url, fake);
      const { runtime, status } = await control(wire.url);
      fake.forget();
      wire.hold(which);
      const call = runtime.call("far/motor", "set_speed", { rpm: 5 }).catch((error) => error);
      expect(await runtime.emergencyStop()).toMatchObject({
        achieved: false,
        actions: [{ confirmed: false, failure: { code: "PROVIDER_UNAVAILABLE" } }],
      });
      expect(await call).toMatchObject({
        code: "PROVIDER_UNAVAILABLE",
        details: { effect: "unknown" },
      });
      expect(status("far").lastError?.code).toBe("LINK_LOST");
      await expect.poll(() => fake.ran()).toEqual(["motor.safe_state()"]);

      wire.mend();
      await expect.poll(() => status("far").available).toBe(true);
      expect(drives(fake)).toEqual([]);
    },
  );

  it("goes safe when it still hears the runtime but the runtime cannot hear it", async () => {
    const [{ url, port }, fake] = [await server(), fakeProvider("p")];
    const wire = await cable(port);
    await bridge(wire.url, fake, {}, { timeoutMs: 600 });
    const { status } = await control(url);
    fake.forget();
    wire.hold({ up: true, down: false });
    await expect.poll(() => fake.ran()).toEqual(["motor.safe_state()"]);
    await expect.poll(() => status("far").available).toBe(false);
    wire.mend();
    await expect.poll(() => status("far").available).toBe(true);
  });

  it("goes safe when its runtime freezes, and is free for another", async () => {
    const [{ url }, fake] = [await server(), fakeProvider("p")];
    await bridge(url, fake);
    const app = await runApp({ providers: [remoteEntry(url)] });
    await app.run('runtime.call("far/motor", "set_speed", { rpm: 5 })');
    fake.forget();
    process.kill(app.pid, "SIGSTOP");
    const { runtime } = await control(url);
    expect(fake.ran().slice(0, 2)).toEqual(["motor.safe_state()", "motor.safe_state()"]);
    process.kill(app.pid, "SIGCONT");
    await expect.poll(() => app.run("runtime.providers()[0].lastError?.code")).toBe("BRIDGE_BUSY");
    await runtime.call("far/motor", "start");
  });

  it("runs nothing that reached a frozen bridge", async () => {
    const [{ url }, fake] = [await server(), fakeProvider("p")];
    const far = await bridgeProcess(serving(url, fake));
    const { runtime, status } = await control(url);
    fake.forget();
    far.child.kill("SIGSTOP");
    await expect.poll(() => runtime.state.signal("far/motor", "speed")?.ageMs).toBeGreaterThan(100);
    expect(await outcome(runtime.call("far/motor", "set_speed", { rpm: 5 }))).toBe(
      "PROVIDER_UNAVAILABLE",
    );
    await expect.poll(() => status("far").lastSeenAgoMs).toBeGreaterThan(300);
    far.child.kill("SIGCONT");
    await expect.poll(() => status("far").available).toBe(true);
    expect([drives(fake), fake.ran()[0]]).toEqual([[], "motor.safe_state()"]);
  });

  it("is lost with its bridge, and found again behind a new one", async () => {
    const [{ url }, fake] = [await server(), fakeProvider("p")];
    const far = await bridgeProcess(serving(url, fake));
    const { runtime, status } = await control(url);
    far.child.kill("SIGKILL");
    await expect.poll(() => runtime.state.device("far/motor")?.quality).toBe("UNAVAILABLE");
    await expect.poll(() => status("far").lastError?.code).toBe("BRIDGE_NOT_FOUND");
    await bridgeProcess(serving(url, fake));
    await expect.poll(() => runtime.state.device("far/motor")?.quality).toBe("OK");
  });

  it("is made safe and kept from scripts after its hardware was lost behind the bridge", async () => {
    const [{ url }, fake] = [await server(), fakeProvider("p")];
    await bridge(url, fake);
    const { runtime } = await control(url);
    fake.set({ failing: { readSignals: "UNAVAILABLE" } });
    await expect.poll(() => runtime.state.device("far/motor")?.quality).toBe("UNAVAILABLE");
    fake.forget();
    fake.set({ failing: {} });
    await expect.poll(() => fake.ran()).toContain("motor.safe_state()");
    await expect.poll(() => runtime.state.device("far/motor")?.quality).toBe("OK");

    const driving = runtime.call("far/motor", "set_speed", { rpm: 1 }, { source: "script" });
    await expect(driving).rejects.toMatchObject({ code: "DEVICE_DISARMED" });
    expect(fake.ran()).not.toContain("motor.set_speed(1)");
  });

  it("is restarted by its bridge, and the runtime learns why it was away", async () => {
    const [{ url }, fake] = [
      await server(),
      fakeProvider("p", {}, { restart_policy: { enabled: true } }),
    ];
    await bridge(url, fake);
    const { runtime, status, logText } = await control(url);
    fake.signal("SIGKILL");
    await expect.poll(() => status("far")).toMatchObject({ available: true, restarts: 1 });
    expect(logText()).toMatch(/behind the bridge, provider "p" was lost/);
    expect(runtime.safety().disarmed).toEqual(["far/motor"]);
  });
});

// The process of a `robot` provider: the only one in which a machine's plugins run.
import { systemClock } from "../base/clock.js";
import { machinePlugins } from "../plugins/machine-plugins.js";
import { robotDevices } from "../robots/devices/robot-devices.js";
import { loadRobot } from "../robots/load/load-robot.js";
import { runOwnProvider } from "../side-channel/own-provider.js";

runOwnProvider("robot", async (context) => {
  const { findPlugin, diagnostics } = await machinePlugins(context);
  const services = { ...context, clock: systemClock, findPlugin, offline: context.plugins.offline };
  const robot = await loadRobot(context.entry, services);
  return { devices: robotDevices(robot), diagnostics, close: () => robot.close() };
});

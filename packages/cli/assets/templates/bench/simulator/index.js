// Stands in for the Modbus and SCPI drivers until you have the instruments. It reads the same files
// and offers the same devices, but opens no port. Delete this folder when you no longer need it.

const ROOM_C = 20;
const C_PER_PERCENT = 2;
const LAG_MS = 10_000;

/** How the signals follow from the outputs. A signal that is not listed here reads 0. */
const MODELS = {
  temperature({ power = 0 }, last = ROOM_C, elapsedMs) {
    const settled = ROOM_C + C_PER_PERCENT * power;
    return settled + (last - settled) * Math.exp(-elapsedMs / LAG_MS);
  },
  volts: ({ enabled, voltage = 0 }) => (enabled ? voltage : 0),
};

const typeOf = ({ safe }) => (typeof safe === "boolean" ? "bool" : "double");

function simulate({ id, signals = {}, outputs = {} }) {
  const device = { id, type: "simulated", label: `${id} (simulated)`, signals: {}, functions: {} };
  const values = {};
  let updatedAt = performance.now();

  function update() {
    const now = performance.now();
    for (const name of Object.keys(signals))
      values[name] = MODELS[name]?.(values, values[name], now - updatedAt) ?? 0;
    updatedAt = now;
  }
  function set(name, value) {
    update();
    values[name] = value;
  }
  function measure(name) {
    update();
    return Math.round(values[name] * 10) / 10;
  }

  for (const [name, { unit }] of Object.entries(signals))
    device.signals[name] = { type: "double", unit, read: () => measure(name) };
  for (const [name, output] of Object.entries(outputs)) {
    const { unit, min, max, safe = 0 } = output;
    const type = typeOf(output);
    values[name] = safe;
    device.signals[name] = { type, unit, read: () => values[name] };
    device.functions[`set_${name}`] = {
      args: { value: { type, unit, min, max } },
      run: ({ value }) => set(name, value),
    };
  }
  device.safeState = () => {
    for (const [name, { safe }] of Object.entries(outputs)) if (safe !== undefined) set(name, safe);
  };
  return device;
}

export default {
  configSchema: { type: "object", required: ["devices"] },
  create: ({ devices }, { defineDevice }) => ({
    devices: devices.map((device) => defineDevice(simulate(device))),
  }),
};

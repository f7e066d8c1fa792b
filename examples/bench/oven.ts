// A simulated oven that speaks Modbus TCP as unit 1.
//
//   input 0      the temperature, in tenths of a degree
//   holding 2    the setpoint, in tenths of a degree
//   holding 20   a watchdog: once written, it must change every 3 s, or the heater goes off
//   coil 0       whether the heater may run
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { ServerTCP } from "modbus-serial";

const HOST = "127.0.0.1";
const ROOM_C = 20;
/** What the heater would bring the oven to, if it never switched off. */
const FULL_POWER_C = 320;
const TIME_CONSTANT_MS = 60_000;
const STEP_MS = 50;
const WATCHDOG_MS = 3000;

const [TEMPERATURE, SETPOINT, WATCHDOG, HEATER] = [0, 2, 20, 0];

/** Starts the oven on 127.0.0.1. Port 0 picks a free one. */
export async function startOven(port: number): Promise<{ port: number; close(): Promise<void> }> {
  let temperature = ROOM_C;
  let setpoint = 0;
  let isEnabled = false;
  let watchdog = 0;
  let fedAt: number | undefined;

  function step(): void {
    if (fedAt !== undefined && performance.now() - fedAt > WATCHDOG_MS) isEnabled = false;
    const target = isEnabled && temperature < setpoint / 10 ? FULL_POWER_C : ROOM_C;
    temperature += ((target - temperature) * STEP_MS) / TIME_CONSTANT_MS;
  }

  const registers = {
    getInputRegister: (address: number) =>
      address === TEMPERATURE ? Math.round(temperature * 10) : refuseAddress(),
    getHoldingRegister: (address: number) =>
      address === SETPOINT ? setpoint : address === WATCHDOG ? watchdog : refuseAddress(),
    getCoil: (address: number) => (address === HEATER ? isEnabled : refuseAddress()),
    setCoil(address: number, value: boolean): void {
      if (address !== HEATER) refuseAddress();
      isEnabled = value;
    },
    setRegister(address: number, value: number): void {
      if (address === SETPOINT) {
        setpoint = value;
        return;
      }
      if (address !== WATCHDOG) refuseAddress();
      if (value !== watchdog || fedAt === undefined) fedAt = performance.now();
      watchdog = value;
    },
  };

  // ServerTCP takes port 0 for 502, so a free port is found for it.
  const chosen = port || (await freePort());
  const server = new ServerTCP(registers, { host: HOST, port: chosen, unitID: 1 });
  await new Promise((resolve, reject) => {
    server.on("initialized", resolve).on("serverError", reject);
  });
  const physics = setInterval(step, STEP_MS);
  return {
    port: chosen,
    close() {
      clearInterval(physics);
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}

function refuseAddress(): never {
  throw Object.assign(new Error("illegal data address"), { modbusErrorCode: 2 });
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

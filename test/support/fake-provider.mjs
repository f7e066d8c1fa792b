// A provider that shares no code with the SDK, and works through one request at a time as a simple
// native one would. It writes all that it gets to FOLDER/journal, and does as FOLDER/script says.
import { spawn } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import protobuf from "protobufjs";

const folder = process.argv[2];
const script = () => JSON.parse(readFileSync(join(folder, "script"), "utf8"));
const note = (entry) =>
  appendFileSync(join(folder, "journal"), `${JSON.stringify({ pid: process.pid, ...entry })}\n`);

const proto = fileURLToPath(new URL("../../packages/adpp/proto/adpp.proto", import.meta.url));
const root = protobuf.loadSync(proto);
const [Request, Response] = ["Request", "Response"].map((name) => root.lookupType(name));

const rpm = {
  name: "rpm",
  type: "VALUE_TYPE_DOUBLE",
  required: true,
  minDouble: 0,
  maxDouble: 1e6,
};
const FUNCTIONS = {
  set_speed: { args: [rpm], policy: { isIdempotent: true } },
  dose: { args: [{ name: "ml", type: "VALUE_TYPE_DOUBLE", required: true }] },
  identify: { policy: { category: "CATEGORY_READ" } },
  start: {},
  home: { policy: { allowedModes: ["AUTO"] } },
  pulse: { policy: { minIntervalMs: 60_000 } },
  jog: { args: [rpm], policy: { requiresLease: true } },
  safe_state: { policy: { safetyProfile: "safe_state" } },
};
const speeds = {};
const devices = () => script().devices ?? [{ id: "motor" }];

function describe({ id, tags, staleAfterMs, pollHintHz = 1, functions = Object.keys(FUNCTIONS) }) {
  return {
    device: { deviceId: id, typeId: "test.motor", tags },
    capabilities: {
      signals: [
        { signalId: "speed", valueType: "VALUE_TYPE_DOUBLE", pollHintHz, staleAfterMs },
        { signalId: "estop", valueType: "VALUE_TYPE_BOOL", pollHintHz },
      ],
      functions: functions.map((name, index) => ({
        functionId: index + 1,
        name,
        ...FUNCTIONS[name],
      })),
    },
  };
}

function read(deviceId) {
  const { stuckAt, wholeSeconds, estop = false } = script();
  const ms = stuckAt ?? Date.now();
  const timestamp = { seconds: Math.floor(ms / 1000), nanos: wholeSeconds ? 0 : (ms % 1000) * 1e6 };
  const values = {
    speed: { type: "VALUE_TYPE_DOUBLE", doubleValue: speeds[deviceId] ?? 0 },
    estop: { type: "VALUE_TYPE_BOOL", boolValue: estop },
  };
  return Object.entries(values).map(([signalId, value]) => ({
    signalId,
    value,
    timestamp,
    quality: "QUALITY_OK",
  }));
}

const refuse = (code) => ({ status: { code: `CODE_${code}`, message: "as scripted" } });

function answer(operation, body) {
  const { version = "v1", failing = {}, health = "STATE_OK" } = script();
  const code = failing[`${operation} ${body.deviceId}`] ?? failing[operation];
  if (code) return refuse(code);
  switch (operation) {
    case "hello":
      return { hello: { protocolVersion: version, providerName: "fake", providerVersion: "1.0" } };
    case "listDevices":
      return { listDevices: { devices: devices().map(({ id }) => ({ deviceId: id })) } };
    case "describeDevice":
      return { describeDevice: describe(devices().find(({ id }) => id === body.deviceId)) };
    case "readSignals":
      return { readSignals: { deviceId: body.deviceId, values: read(body.deviceId) } };
    case "getHealth":
      return {
        getHealth: { provider: { state: health }, devices: [{ deviceId: "motor", state: health }] },
      };
  }
  note({ ran: label(body) });
  if (body.args?.rpm) speeds[body.deviceId] = body.args.rpm.doubleValue;
  if (body.functionName === "safe_state") speeds[body.deviceId] = 0;
  const serial = { type: "VALUE_TYPE_UINT64", uint64Value: "18446744073709551615" };
  return { call: { results: body.functionName === "identify" ? { serial } : {} } };
}

/** Such as `motor.set_speed(5)`. */
function label({ deviceId, functionName, args = {} }) {
  return `${deviceId}.${functionName}(${Object.values(args).map((value) => value.doubleValue)})`;
}

async function serve({ requestId, payload: operation, [operation]: body }) {
  const name = operation === "call" ? body.functionName : operation;
  while (script().hold?.includes(name)) await sleep(2);
  const { workMs, print } = script();
  if (workMs?.[name]) await sleep(workMs[name]);
  if (print) process.stdout.write(print);
  const reply = { requestId, status: { code: "CODE_OK" }, ...answer(operation, body) };
  const bytes = Response.encode(Response.fromObject(reply)).finish();
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  process.stdout.write(Buffer.concat([length, bytes]));
  unanswered--;
}

const { stderr, exitWith, stubborn } = script();
note({ started: true, sawOthers: earlierLives().filter(isAlive) });
if (stderr) process.stderr.write(stderr);
if (exitWith !== undefined) process.exit(exitWith);
if (stubborn) {
  const forever = "process.on('SIGTERM', () => {}); setInterval(() => {}, 1000)";
  process.on("SIGTERM", () => {});
  // One stays in the process group and holds our output open; one leaves the session.
  for (const detached of [false, true]) {
    note({
      child: spawn(process.execPath, ["-e", forever], { detached, stdio: ["ignore", 1, 2] }).pid,
    });
  }
}

function earlierLives() {
  const lines = readFileSync(join(folder, "journal"), "utf8").split("\n").filter(Boolean);
  return lines.map((line) => JSON.parse(line)).flatMap(({ started, pid }) => (started ? pid : []));
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

let input = Buffer.alloc(0);
let work = Promise.resolve();
let unanswered = 0;
process.stdout.on("error", () => {});
process.stdin.on("data", (chunk) => {
  input = Buffer.concat([input, chunk]);
  while (input.length >= 4 && input.length >= 4 + input.readUInt32LE()) {
    const end = 4 + input.readUInt32LE();
    const request = Request.toObject(Request.decode(input.subarray(4, end)), {
      oneofs: true,
      longs: String,
    });
    input = input.subarray(end);
    note({ got: request.call ? label(request.call) : request.payload, unanswered: unanswered++ });
    work = work.then(() => serve(request));
  }
});
process.stdin.on("end", () => {
  if (!stubborn) void work.then(() => process.exit(0));
});

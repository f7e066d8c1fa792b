// Network cameras on loopback, and what the camera tests share.
import { execFileSync, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type ServerResponse } from "node:http";
import { createServer as createTcpServer, type AddressInfo, type Server } from "node:net";
import { onTestFinished } from "vitest";
import { program } from "../support/needs.js";

export const FFMPEG = program("ffmpeg", "ffmpeg");
export const CAMERA = "@bowler-sdk/bowler-plugin-provider-camera";

/** A provider `eye`, whose cameras are `top` unless they say otherwise. */
export function eye(...devices: object[]) {
  const config = { devices: devices.map((device) => ({ id: "top", ...device })) };
  return { id: "eye", plugin: CAMERA, config };
}

function ffmpeg(args: string, input?: Uint8Array) {
  return execFileSync("ffmpeg", `-v error ${args} -`.split(" "), { input, maxBuffer: 2 ** 26 });
}

const pictures = new Map<string, Buffer>();

/** A JPEG from a source of ffmpeg's, such as `color=red`. */
export function picture(source: string) {
  if (!pictures.has(source))
    pictures.set(source, ffmpeg(`-f lavfi -i ${source} -frames:v 1 -q:v 2 -f mjpeg`));
  return pictures.get(source)!;
}

const RED = "color=red:size=320x240";
export const BLUE = "color=blue:size=320x240";
/** As a JPEG of the best quality it has over 1 MiB, and at 1280 × 720 nearly as much. */
export const noise = (size: string) => `color=gray:size=${size},noise=alls=100`;

/** The size of a JPEG, and which primary colour its first pixel is nearest to. */
export function lookAt(jpeg: Uint8Array) {
  const ppm = ffmpeg("-f mjpeg -i - -c:v ppm -f image2pipe", jpeg);
  const [head = "", width, height] = /^P6\n(\d+) (\d+)\n255\n/.exec(ppm.toString("latin1", 0, 30))!;
  const pixel = [...ppm.subarray(head.length, head.length + 3)];
  return `${width}x${height} ${["red", "green", "blue"][pixel.indexOf(Math.max(...pixel))]}`;
}

async function listen(server: Server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** An MJPEG camera. Change `mode` or `picture` while it runs. */
export async function httpCamera({ login = "", fps = 20, mode = "live" } = {}) {
  const viewers = new Set<ServerResponse>();
  const server = createServer(({ url = "", headers }, response) => {
    const given = atob(headers.authorization?.slice("Basic ".length) ?? "");
    if (given !== login)
      return void response.writeHead(401, { "www-authenticate": "Basic realm=c" }).end();
    camera.requests.push({ url, at: performance.now() });
    // Its refusal repeats all that it was sent.
    if (camera.mode === "refusing")
      return void response.writeHead(403, `No ${given} ${headers.authorization} ${url}`).end();
    response.writeHead(200, { "content-type": "multipart/x-mixed-replace; boundary=next" });
    viewers.add(response.on("close", () => viewers.delete(response)));
  });
  const timer = setInterval(() => {
    const { mode, picture } = camera;
    const head = `--next\r\nContent-Type: image/jpeg\r\nContent-Length: ${picture.length}\r\n\r\n`;
    for (const viewer of viewers) {
      if (mode === "refusing") viewer.destroy();
      if (mode === "live" && !viewer.writableNeedDrain)
        viewer.write(Buffer.concat([Buffer.from(head), picture, Buffer.from("\r\n")]));
    }
  }, 1000 / fps);
  onTestFinished(() => (clearInterval(timer), server.closeAllConnections()));
  const requests: { url: string; at: number }[] = [];
  const camera = { host: "", mode, picture: picture(RED), viewers, requests };
  camera.host = await listen(server);
  return camera;
}

/** An RTSP camera that sends blue H.264, packed by ffmpeg, over the same connection. */
export async function rtspCamera(login: string) {
  const packets = createSocket("udp4");
  await once(packets.bind(0, "127.0.0.1"), "listening");
  const { port } = packets.address();
  const encoding = "-c:v libx264 -tune zerolatency -g 5 -f rtp";
  const target = `rtp://127.0.0.1:${port}?rtcpport=${port}`;
  const args = `-v error -re -f lavfi -i ${BLUE} ${encoding} ${target}`.split(" ");
  const encoder = spawn("ffmpeg", args, { stdio: "ignore" });
  onTestFinished(() => void (encoder.kill("SIGKILL"), packets.close()));

  const sdp = "v=0\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:video\r\n";
  const answers = {
    DESCRIBE: `Content-Type: application/sdp\r\nContent-Length: ${sdp.length}\r\n\r\n${sdp}`,
    SETUP: "Session: 1\r\nTransport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n\r\n",
  };
  const server = createTcpServer((socket) => {
    const relay = (packet: Buffer) => {
      const head = Buffer.of(0x24, Number(packet[1] === 200), packet.length >> 8, packet.length);
      socket.write(Buffer.concat([head, packet]));
    };
    socket.on("error", () => undefined).on("close", () => packets.off("message", relay));
    socket.on("data", (request) => {
      const [, method, number] = /^(\w+) .*CSeq: (\d+)/s.exec(String(request)) ?? [];
      if (!method) return;
      const isKnown = request.includes(`Basic ${btoa(login)}`);
      const rest = isKnown
        ? (answers[method] ?? "\r\n")
        : "WWW-Authenticate: Basic realm=c\r\n\r\n";
      socket.write(`RTSP/1.0 ${isKnown ? "200 OK" : "401 Who"}\r\nCSeq: ${number}\r\n${rest}`);
      if (method === "PLAY") packets.on("message", relay);
    });
  });
  return listen(server);
}

function readProc(path: string) {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    return "";
  }
}

/** Its arguments, or nothing once it has ended. */
export const commandOf = (pid: number) => readProc(`${pid}/cmdline`).replaceAll("\0", " ");

export function childrenOf(pid: number) {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name) && readProc(`${name}/status`).includes(`PPid:\t${pid}\n`))
    .map(Number);
}

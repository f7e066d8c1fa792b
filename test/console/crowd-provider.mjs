// As many changing sensors as the first argument says, after a camera that speaks only in markup.
import { serveStdio } from "bowler-sdk/adpp";

const MARKUP = "<img src=x onerror=alert(1)>";
// One red pixel.
const PNG =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP4z8DwHwAFAAH/VscvDQAAAABJRU5ErkJggg==";

const camera = {
  id: MARKUP,
  type: MARKUP,
  label: MARKUP,
  tags: { "bowler.description": MARKUP },
  signals: {
    [MARKUP]: { type: "string", unit: MARKUP, description: MARKUP, read: () => MARKUP },
    frame: {
      type: "bytes",
      read: () => ({ value: Buffer.from(PNG, "base64"), metadata: { media_type: "image/png" } }),
    },
  },
  functions: {
    shout: {
      description: MARKUP,
      args: { [MARKUP]: { type: "string", optional: true, allowedValues: [MARKUP] } },
      run() {
        throw new Error(MARKUP);
      },
    },
  },
};

const sensor = (_, index) => ({
  id: `sensor${index}`,
  type: "test.sensor",
  signals: { level: { type: "double", unit: "V", read: () => index + Math.random() / 2 } },
});

const sensors = Array.from({ length: Number(process.argv[2]) }, sensor);
serveStdio({ name: "crowd", version: "1.0.0", devices: [camera, ...sensors] });

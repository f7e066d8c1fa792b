import { serveStdio } from "bowler-sdk/adpp";
import { Chamber } from "./chamber.js";

const devices = [new Chamber(() => performance.now()).device()];
serveStdio({ name: "incubator", version: "1.0.0", devices });

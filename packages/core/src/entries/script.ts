import { serveScript } from "../services/scripts/process/serve-script.js";

await serveScript(Number(process.argv[2]), Number(process.argv[3]));

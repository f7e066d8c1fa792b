import { route } from "../route.js";
import { sendPieces } from "../send.js";
import { metricLines } from "../wire/metrics.js";

const MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8";

export const metricsRoute = route({
  method: "GET",
  path: "/metrics",
  summary: "The signals and the health of the machine, in Prometheus' text format",
  response: { mediaType: MEDIA_TYPE },
  handle: ({ runtime, response }) => sendPieces(response, metricLines(runtime), MEDIA_TYPE),
});

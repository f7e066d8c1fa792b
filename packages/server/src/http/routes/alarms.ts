import { route } from "../route.js";
import { alarmBody } from "../wire/alarms.js";

export const alarmRoutes = [
  route({
    method: "GET",
    path: "/v0/alarms",
    summary:
      "The alarms of the runtime file, and every other alarm that is active or not yet acknowledged",
    response: "Alarms",
    handle: ({ runtime }) => ({ alarms: runtime.alarms.list().map(alarmBody) }),
  }),
  route({
    method: "POST",
    path: "/v0/alarms/{id}/acknowledge",
    asks: "An acknowledgement",
    summary: "Acknowledge an alarm, and get it back. It stays active while its cause is there",
    response: "Alarm",
    handle: ({ runtime, params: [id = ""] }) => ({
      alarm: alarmBody(runtime.alarms.acknowledge(id)),
    }),
  }),
];

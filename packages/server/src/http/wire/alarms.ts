import type { Alarm } from "@bowler-sdk/core";
import type { ApiAlarm } from "../../client/types.js";

export function alarmBody({ raisedAt, clearedAt, signal, quality, ...alarm }: Alarm): ApiAlarm {
  return {
    ...alarm,
    raised_at_epoch_ms: raisedAt === undefined ? null : Math.floor(raisedAt),
    cleared_at_epoch_ms: clearedAt === undefined ? null : Math.floor(clearedAt),
    signal: signal ?? null,
    quality: quality ?? null,
  };
}

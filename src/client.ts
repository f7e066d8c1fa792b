export * from "@bowler-sdk/server/client";

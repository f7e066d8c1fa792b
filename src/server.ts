export * from "@bowler-sdk/server";

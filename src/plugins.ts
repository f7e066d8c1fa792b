export * from "@bowler-sdk/plugins";

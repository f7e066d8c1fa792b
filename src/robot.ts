export * from "@bowler-sdk/core/robot";

export * from "@bowler-sdk/core";

export * from "@bowler-sdk/core/testing";

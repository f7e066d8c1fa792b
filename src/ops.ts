export * from "@bowler-sdk/core/ops";

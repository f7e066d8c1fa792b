export * from "@bowler-sdk/adpp";

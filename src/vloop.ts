export * from "@bowler-sdk/vloop";

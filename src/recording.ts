export * from "@bowler-sdk/core/recording";

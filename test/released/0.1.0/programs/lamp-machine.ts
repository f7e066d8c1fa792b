import type { ProviderConfigInput } from "bowler-sdk";

export const LAMP = "room/lamp";

export const room: ProviderConfigInput = {
  id: "room",
  command: process.execPath,
  args: ["lamp-provider.js"],
};

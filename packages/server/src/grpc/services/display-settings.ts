import { BowlerError } from "@bowler-sdk/core";
import { checkToken } from "../access.js";
import { keepPushing } from "../display/push.js";
import type { Kernel } from "../kernel.js";
import type { Methods } from "../method.js";

export function displaySettings({ runtime, closing }: Kernel): Methods {
  let current = "";
  let pushing: AbortController | undefined;
  closing.addEventListener("abort", () => pushing?.abort());
  return {
    "DisplaySettings.GetAddress": () => ({ address: current }),
    "DisplaySettings.SetAddress"({ address, token, ca, insecure }) {
      if (address !== "") checkAddress(address);
      if (token !== "") checkToken(token);
      current = address;
      pushing?.abort();
      pushing = new AbortController();
      const target = { address, token: token || undefined, ca: ca || undefined, insecure };
      if (address !== "") void keepPushing(runtime, target, pushing.signal);
      return { address };
    },
  };
}

function checkAddress(address: string): void {
  const port = Number(/^(?:[\w.-]+|\[[\da-f:.]+\]):(\d+)$/i.exec(address)?.[1]);
  if (port >= 1 && port <= 65_535) return;
  throw new BowlerError("INVALID_ARGUMENT", `${JSON.stringify(address)} is not host:port`);
}

import type { ApiClient, ApiMove, ApiValue } from "@bowler-sdk/server";
import { onInterrupt } from "../../on-interrupt.js";

interface MoveCall {
  readonly handle: string;
  readonly name: string;
  readonly args: Readonly<Record<string, ApiValue>>;
  readonly lease: string | undefined;
}

/** Makes a call that moves a limb, and resolves on arrival. Ctrl-C brings the limb to rest. */
export async function waitForMove(
  client: ApiClient,
  { handle, name, args, lease }: MoveCall,
): Promise<ApiMove> {
  const interrupted = new AbortController();
  const stopListening = onInterrupt(() => {
    if (interrupted.signal.aborted) {
      console.error(`WARNING: ${handle} was not seen to come to rest`);
      process.exit(1);
    }
    interrupted.abort();
    console.error(`Bringing ${handle} to rest. Interrupt again to leave without waiting.`);
  });
  try {
    const options = { lease, signal: interrupted.signal };
    return await client.move(handle, { function_name: name, args }, options, warnOfJump);
  } finally {
    stopListening();
  }
}

function warnOfJump({ unknownStart }: ApiMove): void {
  if (unknownStart.length === 0) return;
  const joints = unknownStart.join(", ");
  console.error(`WARNING: these start from an unknown position, and will jump: ${joints}`);
}

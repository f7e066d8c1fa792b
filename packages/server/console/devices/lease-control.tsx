import type { VNode } from "preact";
import { heldLease, releaseLease, takeLease } from "../model/calls.js";
import { formatDuration } from "../model/format.js";
import { canWrite, type Device, leaseOn } from "../model/machine.js";
import { Badge } from "../parts/badge.js";
import { useAction } from "../parts/hooks.js";
import { Icon } from "../parts/icon.js";
import { Refusal } from "../parts/outcome.js";

export function LeaseControl({ device }: { device: Device }): VNode {
  const { failure, run } = useAction();
  const ours = heldLease(device.handle);
  const lease = leaseOn(device.handle);
  const canTake = canWrite.value && !lease && device.functions.some(({ actuating }) => actuating);
  return (
    <div class="lease">
      {ours ? (
        <>
          <Badge tone="info" icon="lock">
            Leased to this page
          </Badge>
          <button type="button" onClick={() => run(() => releaseLease(ours))}>
            Release
          </button>
        </>
      ) : (
        lease && (
          <Badge tone="info" icon="lock">
            Leased to {lease.holder} for {formatDuration(lease.expires_in_ms)}
          </Badge>
        )
      )}
      {canTake && !ours && (
        <button
          type="button"
          title="Keep others from driving it. If this page goes away, it is made safe."
          onClick={() => run(() => takeLease(device.handle))}
        >
          <Icon name="lock" /> Take a lease
        </button>
      )}
      <Refusal failure={failure} />
    </div>
  );
}

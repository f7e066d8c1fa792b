import type { Kernel } from "../kernel.js";
import type { Methods } from "../method.js";

export function policyService({ policy }: Kernel): Methods {
  return {
    "PolicyService.GetPolicyDocument": () => policy.shown,
    "PolicyService.SetPolicyDocument"(document) {
      const rejectionReason = policy.replace(document);
      return { accepted: rejectionReason === undefined, rejectionReason };
    },
  };
}

// Putting the SDK on a robot's computer: packing it, storing its versions, and its systemd service.
export { packKernel } from "./app/install/pack-kernel.js";
export type { PackOptions } from "./app/install/packing.js";
export { KernelStore, type StoredKernel } from "./app/install/kernel-store.js";
export { enableService, installService } from "./app/install/kernel-service.js";
export type { ServiceOptions, ServicePlace, ServiceState } from "./app/install/kernel-service.js";

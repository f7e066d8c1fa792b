// The thread in which CAD scripts run and their solids become meshes.
import { createRequire } from "node:module";
import type * as Modeling from "@jscad/modeling";
import { answerRequests, loadFunction } from "../base/user-code/script-worker.js";
import { makeParts, type CadJob } from "../robot/cad/make-parts.js";

const modeling = createRequire(import.meta.url)("@jscad/modeling") as typeof Modeling;

answerRequests(async ({ module, ...job }: CadJob & { module: string | undefined }) =>
  makeParts(modeling, job, module === undefined ? undefined : await loadFunction(module)),
);

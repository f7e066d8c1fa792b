// The thread in which a robot's paths are checked for collisions.
import { workerData } from "node:worker_threads";
import { answerRequests } from "../base/user-code/script-worker.js";
import { Scene, type SceneRequest, type SceneRobot } from "../providers/robot/collisions/scene.js";

const scene = new Scene(workerData as SceneRobot);

answerRequests((request: SceneRequest) =>
  "path" in request ? scene.firstContact(request.path) : scene.use(request.obstacles),
);

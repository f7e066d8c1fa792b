import type { IncomingMessage, ServerResponse } from "node:http";
import type { Runtime } from "@bowler-sdk/core";
import { encodeMesh } from "../../client/mesh-format.js";
import { RobotMeshes, type Source } from "../robot-meshes.js";
import { ANSWERED, route } from "../route.js";
import { writePaced } from "../send.js";

const MEDIA_TYPE = "application/octet-stream";
/** TLS encrypts all of a write in one go. */
const CHUNK_BYTES = 64 * 1024;

const meshesByMachine = new WeakMap<Runtime, RobotMeshes>();

export const robotMeshRoute = route({
  method: "GET",
  path: "/v0/robots/{provider_id}/meshes/{number}",
  summary: "One of the meshes that a robot is drawn with, as triangles in millimetres",
  response: { mediaType: MEDIA_TYPE },
  handle({ runtime, params: [providerId = "", number = ""], request, response }) {
    const meshes = meshesOf(runtime);
    return sendMesh(meshes, meshes.find(providerId, number), request, response);
  },
});

export const obstacleMeshRoute = route({
  method: "GET",
  path: "/v0/robots/{provider_id}/obstacle-meshes/{number}",
  summary: "The mesh of one of a robot's obstacles, as triangles in millimetres",
  response: { mediaType: MEDIA_TYPE },
  handle({ runtime, params: [providerId = "", number = ""], request, response }) {
    const meshes = meshesOf(runtime);
    return sendMesh(meshes, meshes.findObstacle(providerId, number), request, response);
  },
});

function meshesOf(runtime: Runtime): RobotMeshes {
  const meshes = meshesByMachine.get(runtime) ?? new RobotMeshes(runtime);
  meshesByMachine.set(runtime, meshes);
  return meshes;
}

async function sendMesh(
  meshes: RobotMeshes,
  source: Source,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<typeof ANSWERED> {
  const etag = await meshes.etagOf(source);
  const headers = { etag, "cache-control": "private, no-cache" };
  // A proxy that compresses makes the tag weak.
  if (request.headers["if-none-match"]?.includes(etag)) {
    response.writeHead(304, headers).end();
    return ANSWERED;
  }

  const pieces = encodeMesh(await meshes.load(source));
  response.writeHead(200, {
    ...headers,
    "content-type": MEDIA_TYPE,
    "content-length": pieces.reduce((sum, { length }) => sum + length, 0),
    "x-content-type-options": "nosniff",
  });
  for (const piece of pieces) {
    for (let at = 0; at < piece.length && !response.destroyed; at += CHUNK_BYTES)
      await writePaced(response, piece.subarray(at, at + CHUNK_BYTES));
  }
  response.end();
  return ANSWERED;
}

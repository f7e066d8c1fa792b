import { createHash } from "node:crypto";
import { BowlerError, type Device, MeshLoader, type Runtime } from "@bowler-sdk/core";
import { standInWarning } from "@bowler-sdk/core";
import { robotParts, type RobotPart } from "@bowler-sdk/plugins/geometry";
import type { ApiMesh } from "../client/mesh-format.js";

export type Source = Parameters<MeshLoader["load"]>[0];

/** The meshes of a machine's own robots and their obstacles. No other file can be reached through it. */
export class RobotMeshes {
  readonly #runtime: Runtime;
  readonly #loader = new MeshLoader();
  /** By a robot's `body`, which is replaced when the robot is loaded again. */
  readonly #sources = new WeakMap<Device, readonly Source[]>();
  readonly #warnings = new WeakMap<Source, string>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** `number` counts the meshes among the visuals of the robot's parts, from 0. */
  find(providerId: string, number: string): Source {
    const { body, description } = this.#robotOf(providerId);
    const sources =
      this.#sources.get(body) ??
      robotParts(JSON.parse(description) as Parameters<typeof robotParts>[0])
        .flatMap(({ visuals }) => visuals)
        .filter((shape) => shape.kind === "mesh");
    this.#sources.set(body, sources);
    return pick(sources, number, `${providerId} has no mesh`);
  }

  /**
   * `number` counts the meshes among its present obstacles, from 0. The robot's process decides
   * which files a program may make obstacles of.
   */
  findObstacle(providerId: string, number: string): Source {
    const { body } = this.#robotOf(providerId);
    const json = this.#runtime.state.signal(body.handle, "obstacles")?.value;
    const obstacles = JSON.parse(typeof json === "string" ? json : "[]") as RobotPart["visuals"];
    const sources = obstacles.filter((obstacle) => obstacle.kind === "mesh");
    return pick(sources, number, `${providerId} has no obstacle's mesh`);
  }

  async etagOf(source: Source): Promise<string> {
    const version = await this.#warnOfFailure(source, this.#loader.versionOf(source));
    return `"${createHash("sha256").update(version).digest("base64url")}"`;
  }

  load(source: Source): Promise<ApiMesh> {
    return this.#warnOfFailure(source, this.#loader.load(source));
  }

  /** Any provider can write a description. Only that of a `robot` is our own reading of a file here. */
  #robotOf(providerId: string): { body: Device; description: string } {
    const provider = this.#runtime.providers().find(({ id }) => id === providerId);
    if (!provider)
      throw new BowlerError("PROVIDER_NOT_FOUND", `there is no provider "${providerId}"`);
    const body = provider.kind === "robot" ? this.#runtime.device(`${providerId}/body`) : undefined;
    const description = body?.tags["bowler.description"];
    if (!body || description === undefined) {
      const problem = `${providerId} runs no robot file of this machine, so it has no meshes here`;
      throw new BowlerError("MESH_NOT_FOUND", problem);
    }
    return { body, description };
  }

  /** Each page that opens asks again, but the log gets the warning once. */
  async #warnOfFailure<Result>(source: Source, work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } catch (error) {
      // Nothing stands in for an obstacle, and the robot reports its own trouble with one.
      if ("name" in source) throw error;
      const warning = standInWarning(error);
      if (this.#warnings.get(source) !== warning) this.#runtime.log.warn(warning);
      this.#warnings.set(source, warning);
      throw error;
    }
  }
}

function pick(sources: readonly Source[], number: string, lack: string): Source {
  const source = /^\d+$/.test(number) ? sources[Number(number)] : undefined;
  if (source) return source;
  const problem = `${lack} "${number}"; it has ${sources.length}, counted from 0`;
  throw new BowlerError("MESH_NOT_FOUND", problem);
}

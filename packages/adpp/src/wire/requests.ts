import { anolis } from "../gen/pb.js";
import type { Payload, Request, RequestBodies } from "../model/messages.js";
import { decodeOrRefuse } from "./decode-or-refuse.js";
import {
  decodeInteger,
  decodeTime,
  decodeValue,
  encodeInteger,
  encodeTime,
  encodeValue,
  mapValues,
} from "./scalars.js";

type Wire = anolis.deviceprovider.v1.Request.$Properties;
const codec = anolis.deviceprovider.v1.Request;

export function encodeRequest({ id, payload }: Request): Uint8Array {
  const wire = payload ? encodePayload(payload) : {};
  wire.requestId = encodeInteger(id);
  return codec.encode(wire).finish(true);
}

export function decodeRequest(bytes: Uint8Array): Request {
  const wire = decodeOrRefuse("request", codec, bytes);
  return { id: decodeInteger(wire.requestId), payload: decodePayload(wire) };
}

function encodePayload({ operation, body }: Payload<RequestBodies>): Wire {
  switch (operation) {
    case "readSignals":
      return {
        readSignals: {
          deviceId: body.deviceId,
          signalIds: body.signalIds as string[] | undefined,
          minTimestamp: encodeTime(body.minTimestamp),
        },
      };
    case "call":
      return {
        call: {
          deviceId: body.deviceId,
          functionId: body.functionId,
          functionName: body.functionName,
          args: mapValues(body.args, encodeValue),
          idempotencyKey: body.idempotencyKey,
          deadline: encodeTime(body.deadline),
        },
      };
    default:
      return { [operation]: body };
  }
}

function decodePayload(wire: Wire): Payload<RequestBodies> | undefined {
  const { readSignals, call, hello, waitReady, listDevices, describeDevice, getHealth } = wire;
  if (readSignals) {
    const body = {
      deviceId: readSignals.deviceId ?? "",
      signalIds: readSignals.signalIds,
      minTimestamp: decodeTime(readSignals.minTimestamp),
    };
    return { operation: "readSignals", body };
  }
  if (call) {
    const body = {
      deviceId: call.deviceId ?? "",
      functionId: call.functionId,
      functionName: call.functionName,
      args: mapValues(call.args, decodeValue),
      idempotencyKey: call.idempotencyKey,
      deadline: decodeTime(call.deadline),
    };
    return { operation: "call", body };
  }
  if (hello) {
    const { protocolVersion = "", clientName = "", clientVersion = "" } = hello;
    return { operation: "hello", body: { protocolVersion, clientName, clientVersion } };
  }
  if (waitReady) {
    return { operation: "waitReady", body: { maxWaitMsHint: waitReady.maxWaitMsHint ?? 0 } };
  }
  if (listDevices) {
    const includeHealth = listDevices.includeHealth ?? false;
    return { operation: "listDevices", body: { includeHealth } };
  }
  if (describeDevice) {
    return { operation: "describeDevice", body: { deviceId: describeDevice.deviceId ?? "" } };
  }
  return getHealth ? { operation: "getHealth", body: {} } : undefined;
}

// The limits of I2C types, which loading a robot and the conformance kit both apply.
import type { I2cModel, I2cWrites } from "../contracts/i2c.js";
import type { Command } from "../contracts/resource.js";
import { problemOfDriverModel, problemOfFields } from "../loading/shape.js";

const MAX_TRANSFER_BYTES = 48;
const MAX_INTERVAL_MS = 500;

export function formatI2cAddress(address: number): string {
  return `0x${address.toString(16).padStart(2, "0")}`;
}

export function isReservedI2cAddress(address: number): boolean {
  return address < 0x08 || (address > 0x77 && address <= 0x7f);
}

/** Throws unless a board can carry it out. A number that is no byte would be cut to a wrong one. */
export function checkI2cTransfer(bytes: unknown, readCount: number): readonly number[] {
  if (!Array.isArray(bytes) && !(bytes instanceof Uint8Array))
    throw new Error(`a write must be a list of bytes, and not ${String(bytes)}`);
  const list = [...(bytes as Iterable<number>)];
  const wrong = list.findIndex((byte) => !isWhole(byte, 0xff));
  if (wrong >= 0) throw new Error(`a write holds ${String(list[wrong])}, which is no byte`);
  if (list.length > MAX_TRANSFER_BYTES)
    throw new Error(`a write has ${list.length} bytes, and the most is ${MAX_TRANSFER_BYTES}`);
  if (!isWhole(readCount, MAX_TRANSFER_BYTES))
    throw new Error(`a read asks for ${readCount} bytes, and the most is ${MAX_TRANSFER_BYTES}`);
  return list;
}

/** The writes that carry out a command. Throws if the model gives none that a board can send. */
export function i2cWritesFor(model: I2cModel, command: Command): I2cWrites {
  if (command === "hold") return checkWrites(model.hold ?? []);
  if (command === "release" && !model.release) throw new Error("it cannot be released");
  const writes = checkWrites(command === "release" ? model.release : model.encode?.(command));
  if (writes.length === 0) throw new Error("its driver gave no write for the command");
  return writes;
}

function checkWrites(writes: unknown): I2cWrites {
  if (!Array.isArray(writes))
    throw new Error(`expected a list of writes, such as [[0x01, 0xff]], found ${String(writes)}`);
  const checked = writes.map((bytes) => checkI2cTransfer(bytes, 0));
  if (checked.some(({ length }) => length === 0)) throw new Error("a write is empty");
  return checked;
}

/** What is wrong with the model that the `configure` of an I2C type gave, if anything. */
export function problemOfI2cModel(given: unknown): string | undefined {
  const model = given as I2cModel;
  const problem = problemOfDriverModel(given) ?? problemOfFields(model);
  if (problem) return problem;
  if (model.readings && typeof model.read !== "function") return "model has readings but no read";
  if (model.command && typeof model.encode !== "function")
    return "model has a command but no encode";
  if (model.releasable && !model.release?.length) return "model is releasable but has no release";
  if (!isWhole(model.intervalMs ?? 0, MAX_INTERVAL_MS))
    return `model.intervalMs should be a whole number from 0 to ${MAX_INTERVAL_MS}`;
  return undefined;
}

function isWhole(value: number, max: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= max;
}

import type {
  FirmwareGenerator,
  I2cWrites,
  ResourceModel,
  ResourceType,
} from "@bowler-sdk/plugins";

/** Each way, a payload has two bytes of header and then this many. */
export const BODY_BYTES = 58;
/** Before the bytes of a transaction, or of a write that the board keeps. */
export const ENTRY_HEADER_BYTES = 3;

/** No resource of a robot file can have a name with spaces. */
export const BUS_NAME = "the I2C bus";
export const BUS_TYPE_NAME = "i2c_bus";

export const BUS_MODEL: ResourceModel = {
  codec(dialect) {
    if (dialect === "legacy") throw new Error("the older Bowler firmware has no I2C bus");
    return {};
  },
};

/** To the board the whole bus is one resource. No plugin's type can have its id. */
export function busType({ i2cDriver }: Pick<FirmwareGenerator, "i2cDriver"> = {}): ResourceType {
  return {
    id: 0,
    sendLength: 2 + BODY_BYTES,
    receiveLength: 2 + BODY_BYTES,
    pinCounts: [2],
    pinNeeds: () => [[], []],
    firmware: i2cDriver === undefined ? {} : { portable: i2cDriver },
    configure: () => BUS_MODEL,
  };
}

/** The room that these take on the board. */
export function keptBytes(writes: I2cWrites): number {
  return writes.reduce((sum, { length }) => sum + ENTRY_HEADER_BYTES + length, 0);
}

import { type Command, InvalidArgumentError, Option } from "commander";
import { wholeNumber } from "../whole-number.js";
import type { ReadFlags } from "./modbus/read.js";

export function addModbusCommands(program: Command): void {
  const modbus = program.command("modbus").description("explore a Modbus instrument");

  modbus
    .command("read")
    .description(
      "read a range of addresses, and show the values as each type that they could have; it never writes",
    )
    .option("--tcp <host:port>", "the network address of the instrument or its gateway")
    .option("--serial <path>", "the instrument's serial port, for RTU, in place of --tcp")
    .option("--baud <rate>", "the serial port's speed (default: 9600)", wholeNumber(50, 12_000_000))
    .addOption(
      new Option("--parity <parity>", "the serial port's parity (default: none)").choices([
        "none",
        "even",
        "odd",
      ]),
    )
    .option("--stop-bits <count>", "the serial port's stop bits (default: 1)", wholeNumber(1, 2))
    .addOption(
      new Option(
        "--framing <framing>",
        "the framing on a TCP connection; choose rtu for RTU over TCP",
      ).choices(["tcp", "rtu"]),
    )
    .option("--unit <id>", "the instrument's unit id", wholeNumber(0, 255), 1)
    .option("--holding <address>", "start at this holding register, counted from 0", address)
    .option("--input <address>", "start at this input register, counted from 0", address)
    .option("--coil <address>", "start at this coil, counted from 0", address)
    .option("--discrete <address>", "start at this discrete input, counted from 0", address)
    .option(
      "--register <number>",
      "start at this register number as manuals write it, such as 40001",
    )
    .option("--count <count>", "how many addresses to read", wholeNumber(1, 250), 10)
    .option("--timeout <ms>", "how long an answer may take", wholeNumber(1, 60_000), 1000)
    .option("--json", "print JSON")
    .action(async (flags: ReadFlags) => (await import("./modbus/read.js")).readModbus(flags));
}

/** Manuals often give addresses in hexadecimal. */
function address(text: string): number {
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number(text) <= 0xffff) return Number(text);
  throw new InvalidArgumentError("Expected an address from 0 to 65535, or from 0x0 to 0xffff.");
}

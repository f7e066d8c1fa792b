import type { PlaceConfig, SignalConfig } from "./value-config.js";
import { holdsBits, TABLES, type Range, type Table } from "../wire/request.js";
import { formatOf } from "./register-format.js";

/** The digit with which a manual's numbers begin. */
const PREFIXES: Readonly<Record<Table, string>> = {
  coil: "0",
  discrete: "1",
  input: "3",
  holding: "4",
};
const NOUNS: Readonly<Record<Table, string>> = {
  coil: "coil",
  discrete: "discrete input",
  input: "input register",
  holding: "holding register",
};

export const ADDRESSES = 0x10000;

/** The addresses that a value takes up, and its bit if it is one bit of a register. */
export interface Place extends Range {
  readonly bit: number | undefined;
}

/** Throws for a `register` that names no address, or could name several. */
export function placeOf(config: PlaceConfig & Pick<SignalConfig, "type">): Place {
  const key = TABLES.find((table) => config[table] !== undefined);
  const { table, address } = key
    ? { table: key, address: config[key] ?? 0 }
    : fromManual(config.register ?? "");
  const { type = "bool", bit } = config;
  const isOne = type === "bool" || holdsBits(table) || bit !== undefined;
  return { table, address, count: isOne ? 1 : formatOf(type).registers, bit };
}

export function isOneBit({ table, bit }: Place): boolean {
  return holdsBits(table) || bit !== undefined;
}

/** The number that a manual gives to an address, in five digits where those are enough. */
function manualNumber(table: Table, address: number): string {
  return PREFIXES[table] + String(address + 1).padStart(4 + Number(address >= 9999), "0");
}

export function describePlace({ table, address, bit }: Place): string {
  const part = bit === undefined ? "" : `bit ${bit} of `;
  return `${part}${NOUNS[table]} ${address} (${manualNumber(table, address)})`;
}

function fromManual(text: string): Pick<Range, "table" | "address"> {
  if (!/^\d{5,6}$/.test(text)) {
    throw new Error(
      `${text} is ambiguous: give all five or six digits, such as 40001 or 00001, ` +
        `or count from 0 with one of the keys ${TABLES.join(", ")}`,
    );
  }
  const table = TABLES.find((one) => text.startsWith(PREFIXES[one]));
  if (!table) {
    const prefixes = TABLES.map((one) => `${PREFIXES[one]} (${NOUNS[one]})`).join(", ");
    throw new Error(`${text} is in no table; expected it to begin with one of ${prefixes}`);
  }
  const address = Number(text.slice(1)) - 1;
  if (address >= 0 && address < ADDRESSES) return { table, address };
  const [first, last] = [manualNumber(table, 0), manualNumber(table, ADDRESSES - 1)];
  throw new Error(`${text} is no ${NOUNS[table]}; manuals count those from ${first} to ${last}`);
}

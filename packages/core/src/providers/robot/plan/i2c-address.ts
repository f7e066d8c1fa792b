import { formatI2cAddress, isReservedI2cAddress, type I2cType } from "@bowler-sdk/plugins";

/** Why a chip of this type cannot have the address, with what was probably meant. */
export function addressProblem(
  address: number,
  { addresses }: I2cType,
  typeName: string,
): string | undefined {
  if (addresses.includes(address)) return undefined;
  const found = `${formatI2cAddress(address)}${isReservedI2cAddress(address) ? ", which I2C reserves" : ""}`;
  return `a ${typeName} can be at ${describeAddresses(addresses)}, found ${found}${hint(address, addresses)}`;
}

function hint(address: number, allowed: readonly number[]): string {
  if (allowed.includes(parseInt(String(address), 16)))
    return `; ${address} is decimal, so write 0x${address}`;
  // Many datasheets give the address together with the bit that says whether to read.
  if (allowed.includes(address >> 1))
    return `; as a 7-bit address that is ${formatI2cAddress(address >> 1)}`;
  return "";
}

function describeAddresses(addresses: readonly number[]): string {
  const starts = addresses.filter((one) => !addresses.includes(one - 1)).sort((a, b) => a - b);
  const ranges = starts.map((start) => {
    let end = start;
    while (addresses.includes(end + 1)) end++;
    return [...new Set([start, end])].map(formatI2cAddress).join(end > start + 1 ? " to " : " or ");
  });
  return ranges.join(" or ");
}

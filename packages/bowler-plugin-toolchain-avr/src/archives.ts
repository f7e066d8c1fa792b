export type ToolName = "avr-gcc" | "avrdude";

export interface Archive {
  readonly file: string;
  readonly sha256: string;
}

export const PUBLISHER = "https://downloads.arduino.cc/tools/";

const gcc = (host: string, sha256: string): Archive => ({
  file: `avr-gcc-7.3.0-atmel3.6.1-arduino7-${host}`,
  sha256,
});

const avrdude = (host: string, sha256: string): Archive => ({
  file: `avrdude-6.3.0-arduino17-${host}`,
  sha256,
});

/** The builds that the Arduino IDE installs, by Node's platform and architecture. */
// prettier-ignore
const ARCHIVES: Readonly<Record<string, Record<ToolName, Archive>>> = {
  "linux-x64": {
    "avr-gcc": gcc("x86_64-pc-linux-gnu.tar.bz2", "bd8c37f6952a2130ac9ee32c53f6a660feb79bee8353c8e289eb60fdcefed91e"),
    avrdude: avrdude("x86_64-pc-linux-gnu.tar.bz2", "accdfb920af2aabf4f7461d2ac73c0751760f525216dc4e7657427a78c60d13d"),
  },
  "linux-arm64": {
    "avr-gcc": gcc("aarch64-pc-linux-gnu.tar.bz2", "03d322b9df6da17289e9e7c6233c34a8535d9c645c19efc772ba19e56914f339"),
    avrdude: avrdude("aarch64-pc-linux-gnu.tar.bz2", "6cf948f751acfe7b96684537f2291c766ec8b54b4f7dc95539864821456fa9fc"),
  },
  "linux-arm": {
    "avr-gcc": gcc("arm-linux-gnueabihf.tar.bz2", "3903553d035da59e33cff9941b857c3cb379cb0638105dfdf69c97f0acc8e7b5"),
    avrdude: avrdude("armhf-pc-linux-gnu.tar.bz2", "2a8e68c5d803aa6f902ef219f177ec3a4c28275d85cbe272962ad2cd374f50d1"),
  },
  darwin: {
    "avr-gcc": gcc("x86_64-apple-darwin14.tar.bz2", "f6ed2346953fcf88df223469088633eb86de997fa27ece117fd1ef170d69c1f8"),
    avrdude: avrdude("x86_64-apple-darwin12-signed.tar.bz2", "71c6b83189c2c7a1bb14da6a54c141775d3250b8750ce0b207c7c98a226b44d4"),
  },
  win32: {
    "avr-gcc": gcc("i686-w64-mingw32.zip", "a54f64755fff4cb792a1495e5defdd789902a2a3503982e81b898299cf39800e"),
    avrdude: avrdude("i686-w64-mingw32.zip", "e99188873c7c5ad8f8f906f068c33600e758b2e36cce3adbd518a21bd266749d"),
  },
};

export function archiveForThisHost(tool: ToolName): Archive | undefined {
  return (ARCHIVES[`${process.platform}-${process.arch}`] ?? ARCHIVES[process.platform])?.[tool];
}

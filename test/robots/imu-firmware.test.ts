import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import standard from "../../packages/bowler-plugin-resource-standard/src/index.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { describeWith, program } from "../support/needs.js";

/** The driver's pins, wired to a model of an MPU-6050's side of the I²C bus. */
const BENCH = String.raw`
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
typedef struct { uint8_t pins[2]; } Attachment;
typedef struct { size_t state_size; void *begin, *read, *tick; } Driver;
enum { ACCEPTED, DATA = 0, CLOCK = 1 };
#define check_digital_pins(...) ACCEPTED
#define _delay_us(us)
static uint32_t now;
static uint32_t micros(void) { return now; }

static uint8_t registers[128] = {[0x3b] = 0x10, 0, 0xf0, 0, 0x08, 0, 0x7f, 0x7f, 0x01, 0x48, 0xfe, 0xb8, 0, 0, [0x6b] = 0x40};
static bool line[2] = {true, true}, pulls, plugged = true, addressed, sending;
static int bits, bytes;
static uint8_t shift, pointer;
static bool pin_read(uint8_t pin) { return line[pin] && !(pin == DATA && pulls); }
static void fell(void) {
  if (bits == 8) {
    if (sending) { pulls = false; return; }
    if (bytes == 0) addressed = plugged && shift >> 1 == 0x68;
    else if (addressed && bytes == 1) pointer = shift;
    else if (addressed) registers[pointer++] = shift;
    pulls = addressed;
    return;
  }
  if (bits == 9) {
    if (bytes++ == 0) sending = addressed && shift & 1; else if (sending) pointer++;
    bits = 0;
  }
  pulls = sending && !(registers[pointer] >> (7 - bits) & 1);
}
static void set(uint8_t pin, bool high) {
  if (line[pin] == high) return;
  line[pin] = high;
  if (pin == DATA) { if (line[CLOCK] && !pulls) bits = bytes = sending = addressed = 0; }
  else if (!high) fell();
  else if (bits++ < 8) shift = shift << 1 | pin_read(DATA);
  else if (sending && pin_read(DATA)) sending = addressed = false;
}
static void pin_input(uint8_t pin, bool pull_up) { set(pin, true); }
static void pin_output(uint8_t pin, bool high) { if (high) puts("driven high"); set(pin, high); }
#include "imu.c"

static Imu imu;
static void run(void) {
  for (int tick = 0; tick < 100; tick++, now += 1000) imu_tick(&imu);
  uint8_t out[13];
  imu_read(&imu, out);
  for (int at = 0; at < 13; at++) printf("%02x", out[at]);
  puts("");
}
int main(void) {
  imu_begin(&imu, &(Attachment){{DATA, CLOCK}});
  run();
  printf("%02x %02x %02x\n", registers[0x6b], registers[0x1b], registers[0x1c]);
  plugged = false;
  run();
}`;

describeWith([program("cc", "gcc")], "the IMU's driver", () => {
  it("wakes the chip, sets its ranges and reads it, and notices when it is gone", () => {
    const cwd = tempFolder({ "bench.c": BENCH });
    execFileSync(
      "cc",
      ["bench.c", "-I", join(repoRoot, "packages/bowler-plugin-resource-standard/assets/portable")],
      { cwd },
    );
    const [present, setUp, gone] = execFileSync("./a.out", { cwd, encoding: "utf8" }).split("\n");
    const { decode } = standard.types.imu.configure({ settings: {}, pins: [] }).codec("current");
    expect(setUp).toBe("01 10 10");
    expect(Object.values(decode(Buffer.from(present, "hex")))).toEqual(
      [9.80665, -9.80665, 4.9033, 10, -10, 0].map((value) => expect.closeTo(value)),
    );
    expect(decode(Buffer.from(gone, "hex"))).toEqual({});
  });
});

// An MPU-6050 at address 0x68, on any two pins: data, then clock. Both need pull-up resistors.
// Each tick moves one byte, so that no exchange waits for a whole sample.
#ifndef DRIVER_API_VERSION
#define delay_us _delay_us  // Its name in the first driver API.
#endif

#define IMU_ADDRESS (0x68 << 1)
#define IMU_PERIOD_MICROS 10000
// Three axes of acceleration, the temperature, and three of rotation.
#define IMU_SAMPLE_BYTES 14

enum { IMU_START = 0x100, IMU_STOP = 0x200 };

// The chip is set up before every sample, so one that lost power never reads in the wrong range.
static const uint16_t IMU_SCRIPT[] = {
    IMU_START | IMU_ADDRESS, 0x6b, IMU_STOP | 0x01,        // wake, timed by the x gyro
    IMU_START | IMU_ADDRESS, 0x1b, 0x10, IMU_STOP | 0x10,  // ±1000°/s and ±8 g
    IMU_START | IMU_ADDRESS, 0x3b, IMU_START | IMU_ADDRESS | 1,
};
#define IMU_SCRIPT_STEPS (sizeof IMU_SCRIPT / sizeof *IMU_SCRIPT)

typedef struct {
  uint8_t data, clock, step;
  bool is_present;
  uint32_t started_at;
  uint8_t arriving[IMU_SAMPLE_BYTES], sample[IMU_SAMPLE_BYTES];
} Imu;

// The bus is open-drain: a line is pulled low or let go, never driven high.
static void imu_line(uint8_t pin, bool is_high) {
  if (is_high) pin_input(pin, false);
  else pin_output(pin, false);
  delay_us(2);
}

static bool imu_bit(Imu *self, bool sent) {
  imu_line(self->data, sent);
  imu_line(self->clock, true);
  bool received = pin_read(self->data);
  imu_line(self->clock, false);
  return received;
}

static uint8_t imu_byte(Imu *self, uint8_t byte) {
  for (uint8_t bit = 0; bit < 8; bit++) byte = byte << 1 | imu_bit(self, byte & 0x80);
  return byte;
}

// The data line falling while the clock is high starts a transfer, and rising stops it.
static void imu_condition(Imu *self, bool is_stop) {
  imu_line(self->data, !is_stop);
  imu_line(self->clock, true);
  imu_line(self->data, is_stop);
  if (!is_stop) imu_line(self->clock, false);
}

static uint8_t imu_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 2, 2);
  if (status != ACCEPTED) return status;
  Imu *self = state;
  self->data = attachment->pins[0];
  self->clock = attachment->pins[1];
  imu_line(self->clock, true);
  imu_line(self->data, true);
  return ACCEPTED;
}

static void imu_send(Imu *self) {
  uint16_t word = IMU_SCRIPT[self->step++];
  if (word & IMU_START) imu_condition(self, false);
  // A line that is stuck low would acknowledge everything, but it cannot echo the byte.
  bool is_echoed = imu_byte(self, word) == (uint8_t)word;
  bool is_taken = !imu_bit(self, true) && is_echoed;
  if (!is_taken || word & IMU_STOP) imu_condition(self, true);
  if (is_taken) return;
  self->is_present = false;
  self->step = 0;
}

static void imu_receive(Imu *self) {
  uint8_t index = self->step++ - IMU_SCRIPT_STEPS;
  bool is_last = index == IMU_SAMPLE_BYTES - 1;
  self->arriving[index] = imu_byte(self, 0xff);
  imu_bit(self, is_last);
  if (!is_last) return;
  imu_condition(self, true);
  memcpy(self->sample, self->arriving, IMU_SAMPLE_BYTES);
  self->is_present = true;
  self->step = 0;
}

static void imu_tick(void *state) {
  Imu *self = state;
  if (self->step == 0) {
    if (micros() - self->started_at < IMU_PERIOD_MICROS) return;
    self->started_at = micros();
  }
  if (self->step < IMU_SCRIPT_STEPS) imu_send(self);
  else imu_receive(self);
}

static void imu_read(void *state, uint8_t *bytes) {
  Imu *self = state;
  bytes[0] = self->is_present;
  memcpy(bytes + 1, self->sample, 6);
  memcpy(bytes + 7, self->sample + 8, 6);
}

static Driver DRIVER = {.state_size = sizeof(Imu), .begin = imu_begin, .read = imu_read, .tick = imu_tick};

// The I2C master, at 100 kHz. It is polled, so it needs no interrupt and never holds one up.

#define CHIP_I2C_HERTZ 100000
#define CHIP_I2C_HALF_BIT_MICROS 5

// The states in TWSR after a step that went well, and after one that the chip refused.
enum {
  CHIP_I2C_STARTED = 0x08,
  CHIP_I2C_RESTARTED = 0x10,
  CHIP_I2C_WRITE_BEGUN = 0x18,
  CHIP_I2C_WRITE_UNANSWERED = 0x20,
  CHIP_I2C_BYTE_TAKEN = 0x28,
  CHIP_I2C_BYTE_REFUSED = 0x30,
  CHIP_I2C_READ_BEGUN = 0x40,
  CHIP_I2C_READ_UNANSWERED = 0x48,
  CHIP_I2C_BYTE_READ = 0x50,
  CHIP_I2C_LAST_BYTE_READ = 0x58,
};

static struct {
  const uint8_t *out;
  uint8_t *in;
  uint8_t address, out_count, in_count;
  uint8_t outcome;  // I2C_BUSY until the stop has begun.
  uint32_t started_at;
} chip_i2c;

// A line is pulled low or let go, and never driven high.
static void chip_i2c_pulse(uint8_t pin) {
  pin_output(pin, false);
  delay_us(CHIP_I2C_HALF_BIT_MICROS);
  pin_input(pin, true);
  delay_us(CHIP_I2C_HALF_BIT_MICROS);
}

static bool chip_i2c_is_free(void) { return pin_read(CHIP_I2C_DATA) && pin_read(CHIP_I2C_CLOCK); }

// A chip that was cut off within a byte holds the data line until it has had the rest of its clocks.
static void chip_i2c_recover(void) {
  TWCR = 0;
  if (!pin_read(CHIP_I2C_CLOCK)) return;
  for (uint8_t clock = 0; clock < 9 && !pin_read(CHIP_I2C_DATA); clock++) {
    chip_i2c_pulse(CHIP_I2C_CLOCK);
  }
  // With the clock high this is a start and a stop, which leave every chip idle.
  chip_i2c_pulse(CHIP_I2C_DATA);
}

static void chip_i2c_step(uint8_t flags) { TWCR = _BV(TWINT) | _BV(TWEN) | flags; }

static void chip_i2c_send(uint8_t byte) {
  TWDR = byte;
  chip_i2c_step(0);
}

static void chip_i2c_stop(uint8_t outcome) {
  chip_i2c.outcome = outcome;
  chip_i2c_step(_BV(TWSTO));
}

static void chip_i2c_advance(uint8_t state) {
  switch (state) {
    case CHIP_I2C_STARTED:
    case CHIP_I2C_RESTARTED:
      return chip_i2c_send(chip_i2c.address << 1 | (chip_i2c.out_count == 0 && chip_i2c.in_count > 0));
    case CHIP_I2C_WRITE_BEGUN:
    case CHIP_I2C_BYTE_TAKEN:
      if (chip_i2c.out_count == 0) {
        return chip_i2c.in_count > 0 ? chip_i2c_step(_BV(TWSTA)) : chip_i2c_stop(I2C_DONE);
      }
      chip_i2c.out_count--;
      return chip_i2c_send(*chip_i2c.out++);
    case CHIP_I2C_BYTE_READ:
    case CHIP_I2C_LAST_BYTE_READ:
      *chip_i2c.in++ = TWDR;
      if (--chip_i2c.in_count == 0) return chip_i2c_stop(I2C_DONE);
      // Falls through.
    case CHIP_I2C_READ_BEGUN:
      return chip_i2c_step(chip_i2c.in_count > 1 ? _BV(TWEA) : 0);
    case CHIP_I2C_WRITE_UNANSWERED:
    case CHIP_I2C_READ_UNANSWERED:
      return chip_i2c_stop(I2C_NO_ANSWER);
    case CHIP_I2C_BYTE_REFUSED:
      return chip_i2c_stop(I2C_REFUSED);
    default:
      // Something else has moved a line.
      chip_i2c_recover();
      chip_i2c.outcome = I2C_STUCK;
  }
}

bool i2c_begin(uint8_t data, uint8_t clock) {
  if (data != CHIP_I2C_DATA || clock != CHIP_I2C_CLOCK) return false;
  // Too weak for a real bus, but with every chip unplugged they keep the lines from floating.
  pin_input(data, true);
  pin_input(clock, true);
  TWSR = 0;
  TWBR = (F_CPU / CHIP_I2C_HERTZ - 16) / 2;
  return true;
}

void i2c_start(uint8_t address, const uint8_t *out, uint8_t out_count, uint8_t *in, uint8_t in_count) {
  chip_i2c.address = address;
  chip_i2c.out = out;
  chip_i2c.out_count = out_count;
  chip_i2c.in = in;
  chip_i2c.in_count = in_count;
  chip_i2c.started_at = micros();
  if (!chip_i2c_is_free()) chip_i2c_recover();
  chip_i2c.outcome = chip_i2c_is_free() ? I2C_BUSY : I2C_STUCK;
  if (chip_i2c.outcome == I2C_BUSY) chip_i2c_step(_BV(TWSTA));
}

uint8_t i2c_poll(void) {
  if (chip_i2c.outcome != I2C_BUSY && bit_is_clear(TWCR, TWSTO)) return chip_i2c.outcome;
  if (micros() - chip_i2c.started_at > I2C_TIMEOUT_MICROS) {
    chip_i2c_recover();
    return chip_i2c.outcome = I2C_TIMED_OUT;
  }
  if (chip_i2c.outcome == I2C_BUSY && bit_is_set(TWCR, TWINT)) chip_i2c_advance(TWSR & 0xf8);
  stay_awake();
  return I2C_BUSY;
}

void i2c_end(void) {
  TWCR = 0;
  pin_input(CHIP_I2C_DATA, false);
  pin_input(CHIP_I2C_CLOCK, false);
}

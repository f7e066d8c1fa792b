// What the driver of a resource type may use. A driver is C text that defines
// `static Driver DRIVER`. One that uses nothing but this header runs on every chip.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define DRIVER_API_VERSION 2

// The chip's own header comes before this one, and defines:
//   DIGITAL_PINS        Pins have the board's numbers, and those below this are digital.
//   ALARM_COUNT         How many alarms there are.
//   IN_FLASH            Keeps a constant out of RAM: `static const IN_FLASH uint8_t table[]`.
//   WITHOUT_INTERRUPTS  Goes before a block that no interrupt may enter. Over 10 µs in one
//                       disturbs servos and encoders. Do not return from inside it.
//   delay_us(n)         Waits for at least `n` microseconds, which must be a constant.
//   Counter             The room that `counter_begin` needs.
//   I2C_SAFE_BYTES      On a chip with I2C, the room for the writes that make its outputs safe.

// What `begin` returns.
enum { ACCEPTED = 1, REJECTED = 2, UNKNOWN_ATTACHMENT = 4, INVALID_ATTACHMENT_DATA = 6 };

typedef struct {
  uint8_t pin_count;
  const uint8_t *pins;     // They exist, and no other resource has them.
  const uint8_t *options;  // The attachment data after the pins, padded with zeros.
} Attachment;

// Each function gets the resource's own state, which starts as zeros. Only `begin` is required.
// None may take long: the chip resets if the main loop stops for half a second.
typedef const IN_FLASH struct {
  uint16_t state_size;
  uint8_t (*begin)(void *state, const Attachment *attachment);  // Must not yet drive an output.
  void (*write)(void *state, const uint8_t *bytes);
  void (*read)(void *state, uint8_t *bytes);
  void (*tick)(void *state);  // About every millisecond, or sooner after stay_awake().
  void (*end)(void *state);   // The host discards everything: give back PWM, alarms and the tone.
  void (*make_safe)(void *state);  // Follows the safe value, for what that cannot express.
} Driver;

// Pins

void pin_input(uint8_t pin, bool pull_up);
void pin_output(uint8_t pin, bool high);
bool pin_read(uint8_t pin);

// Calls `changed` when the pin changes, with interrupts off, until the host discards everything.
// False if the pin cannot interrupt the chip.
bool pin_watch(uint8_t pin, void (*changed)(void *state), void *state);

// Counters

typedef struct {
  int32_t count;
  uint8_t losses;  // Goes up when edges came too fast to be counted, and wraps.
} Count;

// Counts every edge of two input pins in quadrature, upwards when `first` leads, until the host
// discards everything. Given one pin twice, it counts its rising edges. False if the pins cannot.
bool counter_begin(Counter *counter, uint8_t first, uint8_t second);
Count counter_read(Counter *counter);

// PWM

// False if the pin has none. It does not yet drive the pin.
bool pwm_begin(uint8_t pin);
// 0 is steadily low, and 255 steadily high.
void pwm_write(uint8_t pin, uint8_t duty);
// Leaves the pin high after a duty of 255, and otherwise low.
void pwm_end(uint8_t pin);

// Analog inputs

// False if the pin leads to no converter.
bool adc_begin(uint8_t pin);
// Counts, on the scale that the device plugin gives as `adc`. It takes about 0.1 ms.
uint16_t adc_read(uint8_t pin);

// I2C, as the only master. Nothing here waits, so a chip may stretch the clock.

#define I2C_TIMEOUT_MICROS 100000

enum {
  I2C_BUSY,
  I2C_DONE,
  I2C_NO_ANSWER,  // No chip acknowledged the address.
  I2C_REFUSED,    // The chip did not acknowledge a byte.
  I2C_TIMED_OUT,  // The transaction took over I2C_TIMEOUT_MICROS.
  I2C_STUCK,      // A line is low, although up to nine clocks and a stop were sent.
};

// False if these are not the pins of the chip's bus.
bool i2c_begin(uint8_t data, uint8_t clock);
// Begins to write, and then to read after a repeated start. Either count may be 0. The buffers are
// in use, and no other transaction may start, until `i2c_poll` has given the outcome.
void i2c_start(uint8_t address, const uint8_t *out, uint8_t out_count, uint8_t *in, uint8_t in_count);
// Takes the transaction a step further. Call it on every tick while it answers I2C_BUSY.
uint8_t i2c_poll(void);
void i2c_end(void);

// Time

// Since boot, in steps of 4 or less. It wraps, so compare differences.
uint32_t micros(void);

void stay_awake(void);

// Alarms are for types whose `timer` is "pulses". They count in half microseconds.
#define ALARM_TICKS_PER_US 2
#define NO_ALARM 0xff

// Takes an alarm that calls `ring` with interrupts off. Answers NO_ALARM if none is free.
uint8_t alarm_begin(void (*ring)(void *state), void *state);
void alarm_end(uint8_t alarm);

// Call these three with interrupts off. A set alarm rings whenever `alarm_now` comes round to `at`.
uint16_t alarm_now(void);
void alarm_set(uint8_t alarm, uint16_t at);
void alarm_cancel(uint8_t alarm);

// A square wave on one pin at a time, for types whose `timer` is "tone". False if it is taken.
bool tone_begin(uint8_t pin);
// From 31 to 8000 Hz, or 0 for a steady low.
void tone_play(uint16_t hertz);
void tone_end(void);

// Bytes and attachments

static inline uint16_t get_u16(const uint8_t *bytes) { return (uint16_t)bytes[0] << 8 | bytes[1]; }

static inline uint32_t get_u32(const uint8_t *bytes) {
  return (uint32_t)get_u16(bytes) << 16 | get_u16(bytes + 2);
}

static inline void put_u16(uint8_t *bytes, uint16_t value) {
  bytes[0] = value >> 8;
  bytes[1] = value;
}

static inline void put_u32(uint8_t *bytes, uint32_t value) {
  put_u16(bytes, value >> 16);
  put_u16(bytes + 2, value);
}

// The status for an attachment that must have from `least` to `most` digital pins.
static inline uint8_t check_digital_pins(const Attachment *attachment, uint8_t least, uint8_t most) {
  if (attachment->pin_count < least || attachment->pin_count > most) return UNKNOWN_ATTACHMENT;
  for (uint8_t index = 0; index < attachment->pin_count; index++) {
    if (attachment->pins[index] >= DIGITAL_PINS) return INVALID_ATTACHMENT_DATA;
  }
  return ACCEPTED;
}

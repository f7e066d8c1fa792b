// What the driver of a resource type may use. A driver is C text that defines
// `static Driver DRIVER`. All drivers share one file, so each prefixes its own names.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <util/atomic.h>
#include <util/delay.h>

// What `begin` returns.
enum { ACCEPTED = 1, REJECTED = 2, UNKNOWN_ATTACHMENT = 4, INVALID_ATTACHMENT_DATA = 6 };

typedef struct {
  uint8_t pin_count;
  const uint8_t *pins;     // They exist, and no other resource has them.
  const uint8_t *options;  // The attachment data after the pins, padded with zeros.
} Attachment;

// Each function gets the resource's own state, which starts as zeros. Only `begin` is required.
// None may take long: the chip resets if the main loop stops for half a second.
typedef const __flash struct {
  uint16_t state_size;
  uint8_t (*begin)(void *state, const Attachment *attachment);  // Must not yet drive an output.
  void (*write)(void *state, const uint8_t *bytes);
  void (*read)(void *state, uint8_t *bytes);
  void (*tick)(void *state);  // About every millisecond, or sooner after stay_awake().
  void (*end)(void *state);   // The host discards everything: stop using interrupts and timers.
} Driver;

// Pins have their Arduino numbers. 20 and 21 are analog inputs alone.
#define DIGITAL_PINS 20
void pin_input(uint8_t pin, bool pull_up);
void pin_output(uint8_t pin, bool high);
bool pin_read(uint8_t pin);

// Calls `changed` from an interrupt when this pin, or another watched one, changes.
void pin_watch(uint8_t pin, void (*changed)(void *state), void *state);

// Since boot, in steps of 4. It wraps, so compare differences.
uint32_t micros(void);

void stay_awake(void);

// Lets timer 1 count freely at 2 MHz, for types whose `timer` is "pulses".
void pulse_timer_start(void);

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

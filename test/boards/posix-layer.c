// A hardware layer such as a device plugin would bring, for a program on Linux. The link is its
// standard input and output, and it reports each change of an output on its standard error.
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static int posix_levels[ALL_PINS];
static uint8_t posix_stored[CHIP_STORED_BYTES];

static void posix_drive(uint8_t pin, int duty) {
  if (posix_levels[pin] != duty) fprintf(stderr, "%d=%d\n", pin, posix_levels[pin] = duty);
}

void pin_input(uint8_t pin, bool pull_up) { posix_levels[pin] = pull_up ? 255 : 0; }
void pin_output(uint8_t pin, bool high) { posix_drive(pin, high ? 255 : 0); }
bool pin_read(uint8_t pin) { return posix_levels[pin]; }

bool pwm_begin(uint8_t pin) { return true; }
void pwm_write(uint8_t pin, uint8_t duty) { posix_drive(pin, duty); }
void pwm_end(uint8_t pin) { pin_output(pin, posix_levels[pin] == 255); }

bool adc_begin(uint8_t pin) { return true; }
uint16_t adc_read(uint8_t pin) { return 256 * pin; }

uint32_t micros(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

// It has no interrupts, no timers and no bus, and says so.
bool pin_watch(uint8_t pin, void (*changed)(void *state), void *state) { return false; }
bool counter_begin(Counter *counter, uint8_t first, uint8_t second) { return false; }
Count counter_read(Counter *counter) { return (Count){0}; }
uint8_t alarm_begin(void (*ring)(void *state), void *state) { return NO_ALARM; }
void alarm_end(uint8_t alarm) {}
uint16_t alarm_now(void) { return 0; }
void alarm_set(uint8_t alarm, uint16_t at) {}
void alarm_cancel(uint8_t alarm) {}
bool tone_begin(uint8_t pin) { return false; }
void tone_play(uint16_t hertz) {}
void tone_end(void) {}
void stay_awake(void) {}
static void chip_forget_watchers(void) {}

static void chip_start(void) { memset(posix_stored, 0xff, sizeof posix_stored); }
static uint8_t chip_load(uint8_t index) { return posix_stored[index]; }
static void chip_store(uint8_t index, uint8_t byte) { posix_stored[index] = byte; }

static void chip_send(const uint8_t *bytes, uint8_t count) {
  if (write(STDOUT_FILENO, bytes, count) != count) exit(1);
}

static bool chip_is_sending(void) { return false; }

static void chip_idle(void) {
  struct pollfd input = {STDIN_FILENO, POLLIN};
  for (uint8_t byte; !link_is_ready() && poll(&input, 1, 1) > 0; link_take_byte(byte)) {
    if (read(STDIN_FILENO, &byte, 1) != 1) exit(0);
  }
}

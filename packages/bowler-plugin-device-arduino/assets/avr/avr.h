// What the AVR chips have in common. The chip's own header follows.
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <stdint.h>
#include <util/atomic.h>
#include <util/crc16.h>
#include <util/delay.h>

#define IN_FLASH __flash
#define WITHOUT_INTERRUPTS ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
#define delay_us(microseconds) _delay_us(microseconds)
#define IS_LINK_PIN(pin) ((pin) < 2)

// One bit of a register. For a pin, the register is the first of its port's three.
typedef struct {
  volatile uint8_t *address;
  uint8_t mask;
} ChipBit;
#define CHIP_PIN(port, bit) {&PIN##port, _BV(bit)}

typedef struct {
  uint8_t pin;
  volatile uint8_t *timer;  // Its first control register.
  uint8_t channel;          // 0 for A.
} ChipPwm;

typedef struct Counter {
  struct Counter *next;
  ChipBit first, second;
  uint8_t phase, losses;
  int32_t count;
  uint8_t pins[2];
} Counter;

// Lets the timer behind the alarms count freely at 2 MHz, for a driver that uses its registers.
void pulse_timer_start(void);

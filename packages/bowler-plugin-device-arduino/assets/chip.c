// Pins and time on an ATmega328P at 16 MHz.

// Each port has three registers in a row.
enum { CHIP_IN, CHIP_DIRECTION, CHIP_OUT };

static inline volatile uint8_t *chip_port(uint8_t pin) {
  return pin < 8 ? &PIND : pin < 14 ? &PINB : &PINC;
}

static const __flash uint8_t chip_masks[DIGITAL_PINS] = {
    1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 1, 2, 4, 8, 16, 32,
};

void pin_input(uint8_t pin, bool pull_up) {
  volatile uint8_t *port = chip_port(pin);
  uint8_t mask = chip_masks[pin];
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    port[CHIP_DIRECTION] &= ~mask;
    port[CHIP_OUT] = pull_up ? port[CHIP_OUT] | mask : port[CHIP_OUT] & ~mask;
  }
}

// The level comes first, so that a pin never shows the other one as it becomes an output.
void pin_output(uint8_t pin, bool high) {
  volatile uint8_t *port = chip_port(pin);
  uint8_t mask = chip_masks[pin];
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    port[CHIP_OUT] = high ? port[CHIP_OUT] | mask : port[CHIP_OUT] & ~mask;
    port[CHIP_DIRECTION] |= mask;
  }
}

bool pin_read(uint8_t pin) { return chip_port(pin)[CHIP_IN] & chip_masks[pin]; }

static struct {
  void (*changed)(void *state);
  void *state;
} chip_watchers[DIGITAL_PINS];
static volatile uint8_t chip_watcher_count;

void pin_watch(uint8_t pin, void (*changed)(void *state), void *state) {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    uint8_t index = 0;
    while (index < chip_watcher_count && chip_watchers[index].state != state) index++;
    if (index == DIGITAL_PINS) return;
    if (index == chip_watcher_count) chip_watcher_count++;
    chip_watchers[index].changed = changed;
    chip_watchers[index].state = state;
    *(pin < 8 ? &PCMSK2 : pin < 14 ? &PCMSK0 : &PCMSK1) |= chip_masks[pin];
    PCICR = _BV(PCIE0) | _BV(PCIE1) | _BV(PCIE2);
  }
}

static void chip_forget_watchers(void) {
  PCICR = PCMSK0 = PCMSK1 = PCMSK2 = 0;
  chip_watcher_count = 0;
}

ISR(PCINT0_vect) {
  for (uint8_t index = 0; index < chip_watcher_count; index++) {
    chip_watchers[index].changed(chip_watchers[index].state);
  }
}
ISR(PCINT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(PCINT2_vect, ISR_ALIASOF(PCINT0_vect));

static volatile uint32_t chip_overflow_micros;

ISR(TIMER0_OVF_vect) { chip_overflow_micros += 1024; }

uint32_t micros(void) {
  uint32_t base;
  uint8_t count;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    base = chip_overflow_micros;
    count = TCNT0;
    // The timer may have wrapped since interrupts were last on.
    if ((TIFR0 & _BV(TOV0)) && count < 255) base += 1024;
  }
  return base + 4 * (uint16_t)count;
}

void pulse_timer_start(void) {
  TCCR1A = 0;
  TCCR1B = _BV(CS11);
}

static bool chip_must_stay_awake;

void stay_awake(void) { chip_must_stay_awake = true; }

static void chip_start(void) {
  // Fast PWM, so that the timer which keeps the time can serve pins 5 and 6 too.
  TCCR0A = _BV(WGM01) | _BV(WGM00);
  TCCR0B = _BV(CS01) | _BV(CS00);
  TIMSK0 = _BV(TOIE0);
}

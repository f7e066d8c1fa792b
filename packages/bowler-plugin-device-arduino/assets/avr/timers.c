// The clock, the alarms and the tone. A driver may have taken one of their interrupts for itself,
// which CHIP_TAKEN_ and the vector's name says.

static volatile uint32_t chip_overflow_micros;

ISR(TIMER0_OVF_vect) { chip_overflow_micros += 1024; }

uint32_t micros(void) {
  uint32_t base;
  uint8_t count;
  WITHOUT_INTERRUPTS {
    base = chip_overflow_micros;
    count = TCNT0;
    // The timer may have wrapped since interrupts were last on.
    if ((TIFR0 & _BV(TOV0)) && count < 255) base += 1024;
  }
  return base + 4 * (uint16_t)count;
}

static void chip_start_clock(void) {
  // Fast PWM, so that the timer which keeps the time can serve its two pins too.
  TCCR0A = _BV(WGM01) | _BV(WGM00);
  TCCR0B = _BV(CS01) | _BV(CS00);
  TIMSK0 = _BV(TOIE0);
}

void pulse_timer_start(void) {
  CHIP_ALARM_TIMER(TCCR, A) = 0;
  CHIP_ALARM_TIMER(TCCR, B) = _BV(CS11);
}

static struct {
  void (*ring)(void *state);
  void *state;
} chip_alarms[ALARM_COUNT];

#define CHIP_ALARM_ISR(alarm, vector) \
  ISR(CHIP_ALARM_TIMER(TIMER, vector)) { chip_alarms[alarm].ring(chip_alarms[alarm].state); }

#if !CHIP_ALARM_TIMER(CHIP_TAKEN_TIMER, _COMPA_vect)
CHIP_ALARM_ISR(0, _COMPA_vect)
#define CHIP_HAS_ALARM_0 1
#else
#define CHIP_HAS_ALARM_0 0
#endif

#if !CHIP_ALARM_TIMER(CHIP_TAKEN_TIMER, _COMPB_vect)
CHIP_ALARM_ISR(1, _COMPB_vect)
#define CHIP_HAS_ALARM_1 1
#else
#define CHIP_HAS_ALARM_1 0
#endif

#if ALARM_COUNT > 2 && !CHIP_ALARM_TIMER(CHIP_TAKEN_TIMER, _COMPC_vect)
CHIP_ALARM_ISR(2, _COMPC_vect)
#define CHIP_HAS_ALARM_2 1
#else
#define CHIP_HAS_ALARM_2 0
#endif

#define CHIP_OWN_ALARMS (CHIP_HAS_ALARM_0 | CHIP_HAS_ALARM_1 << 1 | CHIP_HAS_ALARM_2 << 2)

// Its bit in the timer's registers of enabled and of raised interrupts.
static inline uint8_t chip_alarm_bit(uint8_t alarm) { return alarm == 0 ? 2 : 4 * alarm; }

uint8_t alarm_begin(void (*ring)(void *state), void *state) {
  for (uint8_t alarm = 0; alarm < ALARM_COUNT; alarm++) {
    if (chip_alarms[alarm].ring || !(CHIP_OWN_ALARMS >> alarm & 1)) continue;
    chip_alarms[alarm].ring = ring;
    chip_alarms[alarm].state = state;
    pulse_timer_start();
    return alarm;
  }
  return NO_ALARM;
}

void alarm_end(uint8_t alarm) {
  WITHOUT_INTERRUPTS { alarm_cancel(alarm); }
  chip_alarms[alarm].ring = NULL;
}

__attribute__((always_inline)) inline uint16_t alarm_now(void) { return CHIP_ALARM_TIMER(TCNT, ); }

void alarm_set(uint8_t alarm, uint16_t at) {
  uint8_t bit = chip_alarm_bit(alarm);
  (&CHIP_ALARM_TIMER(OCR, A))[alarm] = at;
  if (CHIP_ALARM_TIMER(TIMSK, ) & bit) return;
  // It matched unheard while it was cancelled.
  CHIP_ALARM_TIMER(TIFR, ) = bit;
  CHIP_ALARM_TIMER(TIMSK, ) |= bit;
}

void alarm_cancel(uint8_t alarm) { CHIP_ALARM_TIMER(TIMSK, ) &= ~chip_alarm_bit(alarm); }

// Timer 2 flips the pin twice a period.
static volatile uint8_t *volatile chip_tone_port;
static volatile uint8_t chip_tone_mask;
static uint8_t chip_tone_pin;

#if !CHIP_TAKEN_TIMER2_COMPA_vect
ISR(TIMER2_COMPA_vect) { chip_tone_port[CHIP_OUT] ^= chip_tone_mask; }
#endif

bool tone_begin(uint8_t pin) {
#if CHIP_TAKEN_TIMER2_COMPA_vect
  return false;
#endif
  if (chip_tone_port) return false;
  chip_tone_pin = pin;
  chip_tone_port = chip_pins[pin].address;
  chip_tone_mask = chip_pins[pin].mask;
  return true;
}

void tone_play(uint16_t hertz) {
  // The powers of 2 by which timer 2 can divide the clock.
  static const uint8_t shifts[] = {0, 3, 5, 6, 7, 8, 10};
  TIMSK2 = TCCR2B = 0;
  pin_output(chip_tone_pin, false);
  if (hertz < 31 || hertz > 8000) return;
  uint32_t half_period = F_CPU / 2 / hertz;
  uint8_t choice = 0;
  while (half_period > 256UL << shifts[choice]) choice++;
  TCCR2A = _BV(WGM21);
  OCR2A = ((half_period + (1 << shifts[choice] >> 1)) >> shifts[choice]) - 1;
  TCNT2 = 0;
  TCCR2B = choice + 1;
  TIMSK2 = _BV(OCIE2A);
}

void tone_end(void) {
  tone_play(0);
  chip_tone_port = NULL;
}

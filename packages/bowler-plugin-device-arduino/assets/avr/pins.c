// Digital pins, PWM and analog inputs.

// Each port has three registers in a row.
enum { CHIP_IN, CHIP_DIRECTION, CHIP_OUT };

void pin_input(uint8_t pin, bool pull_up) {
  volatile uint8_t *port = chip_pins[pin].address;
  uint8_t mask = chip_pins[pin].mask;
  WITHOUT_INTERRUPTS {
    port[CHIP_DIRECTION] &= ~mask;
    port[CHIP_OUT] = pull_up ? port[CHIP_OUT] | mask : port[CHIP_OUT] & ~mask;
  }
}

// The level comes first, so that a pin never shows the other one as it becomes an output.
void pin_output(uint8_t pin, bool high) {
  volatile uint8_t *port = chip_pins[pin].address;
  uint8_t mask = chip_pins[pin].mask;
  WITHOUT_INTERRUPTS {
    port[CHIP_OUT] = high ? port[CHIP_OUT] | mask : port[CHIP_OUT] & ~mask;
    port[CHIP_DIRECTION] |= mask;
  }
}

bool pin_read(uint8_t pin) { return chip_pins[pin].address[CHIP_IN] & chip_pins[pin].mask; }

// Where a timer's registers lie after its first. Timers 0 and 2 have 8 bits, and the others 16.
enum { CHIP_CLOCK = 1, CHIP_NARROW_COMPARE = 3, CHIP_WIDE_COUNT = 4, CHIP_WIDE_COMPARE = 8 };

static const __flash ChipPwm *chip_pwm(uint8_t pin) {
  for (uint8_t index = 0; index < sizeof chip_pwms / sizeof *chip_pwms; index++) {
    if (chip_pwms[index].pin == pin) return &chip_pwms[index];
  }
  return NULL;
}

// The bit of the timer's first register that hands it the pin.
static uint8_t chip_pwm_connection(const __flash ChipPwm *pwm) { return 0x80 >> 2 * pwm->channel; }

static void chip_write_wide(volatile uint8_t *address, uint16_t value) {
  WITHOUT_INTERRUPTS { *(volatile uint16_t *)address = value; }
}

bool pwm_begin(uint8_t pin) {
  const __flash ChipPwm *pwm = chip_pwm(pin);
  if (!pwm) return false;
  volatile uint8_t *timer = pwm->timer;
  if (timer == &TCCR2A) {
    TCCR2A = (TCCR2A & ~_BV(WGM21)) | _BV(WGM20);
    TCCR2B = _BV(CS22);
  } else if (timer != &TCCR0A) {
    *timer |= _BV(WGM10);
    timer[CHIP_CLOCK] = _BV(CS11) | _BV(CS10);
    // Left above the top by a session with servos, it would run on for a quarter of a second.
    chip_write_wide(timer + CHIP_WIDE_COUNT, 0);
  }
  return true;
}

void pwm_write(uint8_t pin, uint8_t duty) {
  pin_output(pin, duty == 255);
  // Off and fully on bypass the timer, which cannot give a pulse of no width.
  if (duty == 0 || duty == 255) return pwm_end(pin);
  const __flash ChipPwm *pwm = chip_pwm(pin);
  volatile uint8_t *timer = pwm->timer;
  // Timer 0 stays high for one count more than it is told.
  if (timer == &TCCR0A) timer[CHIP_NARROW_COMPARE + pwm->channel] = duty - 1;
  else if (timer == &TCCR2A) timer[CHIP_NARROW_COMPARE + pwm->channel] = duty;
  else chip_write_wide(timer + CHIP_WIDE_COMPARE + 2 * pwm->channel, duty);
  *timer |= chip_pwm_connection(pwm);
}

void pwm_end(uint8_t pin) {
  const __flash ChipPwm *pwm = chip_pwm(pin);
  *pwm->timer &= ~chip_pwm_connection(pwm);
}

bool adc_begin(uint8_t pin) {
  if (pin < CHIP_FIRST_ANALOG_PIN || pin >= ALL_PINS) return false;
  if (pin < DIGITAL_PINS) pin_input(pin, false);
  // The supply is the reference. Choosing it now lets it settle before the first reading.
  ADMUX = _BV(REFS0);
  ADCSRA = _BV(ADEN) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
  return true;
}

uint16_t adc_read(uint8_t pin) {
  uint8_t channel = pin - CHIP_FIRST_ANALOG_PIN;
#ifdef MUX5
  ADCSRB = channel < 8 ? 0 : _BV(MUX5);
#endif
  ADMUX = _BV(REFS0) | (channel & 7);
  ADCSRA |= _BV(ADSC);
  loop_until_bit_is_clear(ADCSRA, ADSC);
  return ADC;
}

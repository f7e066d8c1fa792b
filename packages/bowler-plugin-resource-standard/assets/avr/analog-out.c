typedef struct {
  uint8_t pin;
  volatile uint8_t *control;
  uint8_t connect;  // The bit of `control` that hands the pin to its timer.
} AnalogOut;

static uint8_t analog_out_begin(void *state, const Attachment *attachment) {
  if (attachment->pin_count != 1) return UNKNOWN_ATTACHMENT;
  AnalogOut *self = state;
  uint8_t pin = attachment->pins[0];
  if (pin == 5 || pin == 6) {
    *self = (AnalogOut){pin, &TCCR0A, pin == 6 ? _BV(COM0A1) : _BV(COM0B1)};
  } else if (pin == 9 || pin == 10) {
    *self = (AnalogOut){pin, &TCCR1A, pin == 9 ? _BV(COM1A1) : _BV(COM1B1)};
    TCCR1A |= _BV(WGM10);
    TCCR1B = _BV(CS11) | _BV(CS10);
    // Left above the top by a session with servos, it would run on for a quarter of a second.
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { TCNT1 = 0; }
  } else if (pin == 3 || pin == 11) {
    *self = (AnalogOut){pin, &TCCR2A, pin == 11 ? _BV(COM2A1) : _BV(COM2B1)};
    TCCR2A = (TCCR2A & ~_BV(WGM21)) | _BV(WGM20);
    TCCR2B = _BV(CS22);
  } else {
    return INVALID_ATTACHMENT_DATA;
  }
  return ACCEPTED;
}

static void analog_out_set_duty(uint8_t pin, uint8_t duty) {
  // Timer 0 stays high for one count more than it is told.
  if (pin == 6) OCR0A = duty - 1;
  if (pin == 5) OCR0B = duty - 1;
  if (pin == 9) OCR1A = duty;
  if (pin == 10) OCR1B = duty;
  if (pin == 11) OCR2A = duty;
  if (pin == 3) OCR2B = duty;
}

static void analog_out_end(void *state) {
  AnalogOut *self = state;
  *self->control &= ~self->connect;
}

static void analog_out_write(void *state, const uint8_t *bytes) {
  AnalogOut *self = state;
  int16_t duty = get_u16(bytes);
  pin_output(self->pin, duty >= 255);
  // Off and fully on bypass the timer, which cannot give a pulse of no width.
  if (duty <= 0 || duty >= 255) {
    analog_out_end(self);
  } else {
    analog_out_set_duty(self->pin, duty);
    *self->control |= self->connect;
  }
}

static Driver DRIVER = {
    .state_size = sizeof(AnalogOut),
    .begin = analog_out_begin,
    .write = analog_out_write,
    .end = analog_out_end,
};

#define ANALOG_IN_FIRST_PIN 14

static uint8_t analog_in_begin(void *state, const Attachment *attachment) {
  if (attachment->pin_count != 1) return UNKNOWN_ATTACHMENT;
  uint8_t pin = attachment->pins[0];
  if (pin < ANALOG_IN_FIRST_PIN) return INVALID_ATTACHMENT_DATA;
  if (pin < DIGITAL_PINS) pin_input(pin, false);
  *(uint8_t *)state = pin - ANALOG_IN_FIRST_PIN;
  // The supply is the reference. Choosing it now lets it settle before the first reading.
  ADMUX = _BV(REFS0);
  ADCSRA = _BV(ADEN) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
  return ACCEPTED;
}

static void analog_in_read(void *state, uint8_t *bytes) {
  ADMUX = _BV(REFS0) | *(uint8_t *)state;
  ADCSRA |= _BV(ADSC);
  loop_until_bit_is_clear(ADCSRA, ADSC);
  put_u16(bytes, ADC);
}

static Driver DRIVER = {.state_size = 1, .begin = analog_in_begin, .read = analog_in_read};

#define THERMISTOR_PIN_A0 14

static uint8_t thermistor_begin(void *state, const Attachment *attachment) {
  if (attachment->pin_count != 1) return UNKNOWN_ATTACHMENT;
  if (attachment->pins[0] < THERMISTOR_PIN_A0) return INVALID_ATTACHMENT_DATA;
  // The supply is both the reference and the top of the divider, so its drift cancels out.
  ADMUX = *(uint8_t *)state = _BV(REFS0) | (attachment->pins[0] - THERMISTOR_PIN_A0);
  ADCSRA = _BV(ADEN) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
  return ACCEPTED;
}

static void thermistor_read(void *state, uint8_t *bytes) {
  ADMUX = *(uint8_t *)state;
  ADCSRA |= _BV(ADSC);
  while (ADCSRA & _BV(ADSC)) continue;
  put_u16(bytes, ADC);
}

static Driver DRIVER = {.state_size = 1, .begin = thermistor_begin, .read = thermistor_read};

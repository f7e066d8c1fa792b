// The supply is both the converter's reference and the top of the divider, so its drift cancels out.
static uint8_t thermistor_begin(void *state, const Attachment *attachment) {
  if (attachment->pin_count != 1) return UNKNOWN_ATTACHMENT;
  *(uint8_t *)state = attachment->pins[0];
  return adc_begin(attachment->pins[0]) ? ACCEPTED : INVALID_ATTACHMENT_DATA;
}

static void thermistor_read(void *state, uint8_t *bytes) { put_u16(bytes, adc_read(*(uint8_t *)state)); }

static Driver DRIVER = {.state_size = 1, .begin = thermistor_begin, .read = thermistor_read};

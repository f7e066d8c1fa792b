static uint8_t analog_in_begin(void *state, const Attachment *attachment) {
  if (attachment->pin_count != 1) return UNKNOWN_ATTACHMENT;
  *(uint8_t *)state = attachment->pins[0];
  return adc_begin(attachment->pins[0]) ? ACCEPTED : INVALID_ATTACHMENT_DATA;
}

static void analog_in_read(void *state, uint8_t *bytes) { put_u16(bytes, adc_read(*(uint8_t *)state)); }

static Driver DRIVER = {.state_size = 1, .begin = analog_in_begin, .read = analog_in_read};

static uint8_t analog_out_begin(void *state, const Attachment *attachment) {
  if (attachment->pin_count != 1) return UNKNOWN_ATTACHMENT;
  *(uint8_t *)state = attachment->pins[0];
  return pwm_begin(attachment->pins[0]) ? ACCEPTED : INVALID_ATTACHMENT_DATA;
}

static void analog_out_write(void *state, const uint8_t *bytes) {
  int16_t duty = get_u16(bytes);
  pwm_write(*(uint8_t *)state, duty < 0 ? 0 : duty > 255 ? 255 : duty);
}

static void analog_out_end(void *state) { pwm_end(*(uint8_t *)state); }

static Driver DRIVER = {
    .state_size = 1,
    .begin = analog_out_begin,
    .write = analog_out_write,
    .end = analog_out_end,
};

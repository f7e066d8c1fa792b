// The pin floats until its safe value arrives, so that an active-low load is not pulsed.
static uint8_t digital_out_begin(void *state, const Attachment *attachment) {
  *(uint8_t *)state = attachment->pins[0];
  return check_digital_pins(attachment, 1, 1);
}

static void digital_out_write(void *state, const uint8_t *bytes) {
  pin_output(*(uint8_t *)state, bytes[0]);
}

static Driver DRIVER = {.state_size = 1, .begin = digital_out_begin, .write = digital_out_write};

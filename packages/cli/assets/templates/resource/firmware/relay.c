// It uses only the hardware layer of driver-api.h, so it runs on every chip.
static uint8_t relay_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 1);
  if (status == ACCEPTED) *(uint8_t *)state = attachment->pins[0];
  return status;
}

static void relay_write(void *state, const uint8_t *bytes) {
  pin_output(*(uint8_t *)state, bytes[0]);
}

static Driver DRIVER = {.state_size = 1, .begin = relay_begin, .write = relay_write};

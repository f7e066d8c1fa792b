// The driver of both digital inputs and buttons, so it may be in a program twice.
#ifndef DIGITAL_IN_DEFINED
#define DIGITAL_IN_DEFINED

static uint8_t digital_in_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 1);
  if (status != ACCEPTED) return status;
  *(uint8_t *)state = attachment->pins[0];
  pin_input(attachment->pins[0], attachment->options[0]);
  return ACCEPTED;
}

static void digital_in_read(void *state, uint8_t *bytes) { bytes[0] = pin_read(*(uint8_t *)state); }

#endif

static Driver DRIVER = {.state_size = 1, .begin = digital_in_begin, .read = digital_in_read};

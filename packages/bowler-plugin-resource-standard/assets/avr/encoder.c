// Two pins count every edge of a quadrature signal, upwards when the first leads.
// One pin counts its rising edges.
typedef struct {
  uint8_t pin_count, pins[2], phase;
  uint32_t count;
} Encoder;

static uint8_t encoder_phase(const Encoder *self) {
  bool first = pin_read(self->pins[0]);
  if (self->pin_count == 1) return first;
  bool second = pin_read(self->pins[1]);
  return second << 1 | (first ^ second);
}

static void encoder_changed(void *state) {
  Encoder *self = state;
  uint8_t phase = encoder_phase(self);
  uint8_t turn = (phase - self->phase) & 3;
  if (turn == 1) self->count++;
  if (turn == 3 && self->pin_count == 2) self->count--;
  self->phase = phase;
}

static uint8_t encoder_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 2);
  if (status != ACCEPTED) return status;
  Encoder *self = state;
  self->pin_count = attachment->pin_count;
  memcpy(self->pins, attachment->pins, self->pin_count);
  for (uint8_t index = 0; index < self->pin_count; index++) pin_input(self->pins[index], true);
  _delay_us(100);  // The pull-ups must charge the cable.
  self->phase = encoder_phase(self);
  for (uint8_t index = 0; index < self->pin_count; index++) {
    pin_watch(self->pins[index], encoder_changed, self);
  }
  return ACCEPTED;
}

static void encoder_read(void *state, uint8_t *bytes) {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { put_u32(bytes, ((Encoder *)state)->count); }
}

static Driver DRIVER = {.state_size = sizeof(Encoder), .begin = encoder_begin, .read = encoder_read};

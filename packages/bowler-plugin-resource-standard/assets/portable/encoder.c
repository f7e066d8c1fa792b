// Gives the count, how often counts were lost, and whether that was just now.
#define ENCODER_RECENT_MICROS 250000

typedef struct {
  Counter counter;
  uint8_t seen_losses, spells;
  bool is_losing;
  uint32_t lost_at;
} Encoder;

static uint8_t encoder_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 2);
  if (status != ACCEPTED) return status;
  uint8_t first = attachment->pins[0], second = attachment->pins[attachment->pin_count - 1];
  pin_input(first, true);
  pin_input(second, true);
  delay_us(100);  // The pull-ups must charge the cable.
  return counter_begin(&((Encoder *)state)->counter, first, second) ? ACCEPTED : INVALID_ATTACHMENT_DATA;
}

static void encoder_note_losses(Encoder *self, uint8_t losses) {
  if (losses != self->seen_losses) {
    if (!self->is_losing) self->spells++;
    self->seen_losses = losses;
    self->is_losing = true;
    self->lost_at = micros();
  } else if (self->is_losing && micros() - self->lost_at >= ENCODER_RECENT_MICROS) {
    self->is_losing = false;
  }
}

// Between two reads, the counter's own number of losses could come full circle.
static void encoder_tick(void *state) {
  Encoder *self = state;
  encoder_note_losses(self, counter_read(&self->counter).losses);
}

static void encoder_read(void *state, uint8_t *bytes) {
  Encoder *self = state;
  Count count = counter_read(&self->counter);
  encoder_note_losses(self, count.losses);
  put_u32(bytes, count.count);
  bytes[4] = self->spells;
  bytes[5] = self->is_losing;
}

static Driver DRIVER = {
    .state_size = sizeof(Encoder),
    .begin = encoder_begin,
    .read = encoder_read,
    .tick = encoder_tick,
};

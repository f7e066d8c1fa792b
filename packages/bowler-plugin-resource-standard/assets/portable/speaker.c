typedef struct {
  uint32_t began, duration;  // A duration of 0 lasts until the next command.
} Speaker;

static uint8_t speaker_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 1);
  return status == ACCEPTED && !tone_begin(attachment->pins[0]) ? REJECTED : status;
}

static void speaker_write(void *state, const uint8_t *bytes) {
  uint32_t hertz = get_u32(bytes);
  int32_t milliseconds = get_u32(bytes + 4);
  tone_play(hertz < 31 || hertz > 8000 || milliseconds == 0 ? 0 : hertz);
  *(Speaker *)state = (Speaker){micros(), milliseconds > 0 ? 1000UL * milliseconds : 0};
}

static void speaker_tick(void *state) {
  Speaker *self = state;
  if (self->duration == 0 || micros() - self->began < self->duration) return;
  self->duration = 0;
  tone_play(0);
}

static void speaker_end(void *state) { tone_end(); }

static Driver DRIVER = {
    .state_size = sizeof(Speaker),
    .begin = speaker_begin,
    .write = speaker_write,
    .tick = speaker_tick,
    .end = speaker_end,
};

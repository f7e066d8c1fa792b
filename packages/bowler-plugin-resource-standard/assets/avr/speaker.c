// Timer 2 flips the pin twice a period, so there can be one speaker.
#define SPEAKER_LOWEST_HZ 31
#define SPEAKER_HIGHEST_HZ 8000

static volatile uint8_t speaker_pin;
static uint32_t speaker_began, speaker_duration;  // A duration of 0 lasts until the next command.

ISR(TIMER2_COMPA_vect) {
  static bool is_high;
  pin_output(speaker_pin, is_high = !is_high);
}

static void speaker_silence(void) {
  TIMSK2 = TCCR2B = 0;
  speaker_duration = 0;
  pin_output(speaker_pin, false);
}

static uint8_t speaker_begin(void *state, const Attachment *attachment) {
  uint8_t status = speaker_pin ? REJECTED : check_digital_pins(attachment, 1, 1);
  if (status == ACCEPTED) speaker_pin = attachment->pins[0];
  return status;
}

static void speaker_write(void *state, const uint8_t *bytes) {
  static const __flash uint16_t prescalers[] = {1, 8, 32, 64, 128, 256, 1024};
  int32_t hertz = get_u32(bytes), milliseconds = get_u32(bytes + 4);
  speaker_silence();
  if (hertz < SPEAKER_LOWEST_HZ || hertz > SPEAKER_HIGHEST_HZ || milliseconds == 0) return;
  uint32_t half_period = F_CPU / 2 / hertz;
  uint8_t choice = 0;
  while (half_period > 256UL * prescalers[choice]) choice++;
  TCCR2A = _BV(WGM21);
  OCR2A = (half_period + prescalers[choice] / 2) / prescalers[choice] - 1;
  TCNT2 = 0;
  TCCR2B = choice + 1;
  TIMSK2 = _BV(OCIE2A);
  speaker_began = micros();
  speaker_duration = milliseconds > 0 ? 1000UL * milliseconds : 0;
}

static void speaker_tick(void *state) {
  if (speaker_duration && micros() - speaker_began >= speaker_duration) speaker_silence();
}

static void speaker_end(void *state) {
  speaker_silence();
  speaker_pin = 0;
}

static Driver DRIVER = {
    .begin = speaker_begin,
    .write = speaker_write,
    .tick = speaker_tick,
    .end = speaker_end,
};

// An alarm gives a bank of servos their pulses one after another, then waits out the 20 ms.
// One alarm is left for a serial connection.
#define SERVO_BANKS (ALARM_COUNT > 1 ? ALARM_COUNT - 1 : 1)
#define SERVO_BANK_SIZE 12
#define SERVO_PERIOD_TICKS (20000U * ALARM_TICKS_PER_US)
#define SERVO_LEAST_PAUSE_TICKS (100 * ALARM_TICKS_PER_US)
// The alarm rings this early and the rest is waited out, so another interrupt stretches no pulse.
#define SERVO_LEAD_TICKS (8 * ALARM_TICKS_PER_US)
// Between two pulses, the link and the encoders get their turn.
#define SERVO_GAP_TICKS (40 * ALARM_TICKS_PER_US)

#define SERVO_FINE 0x8000
#define SERVO_FINE_STEPS 18000
#define SERVO_RELEASE 0xffff

// A servo that turns without end gets this many pulses that say "stand", and then none. Some run
// on when their pulses end, and others creep while they last.
#define SERVO_REST_PULSES 10

typedef struct Servo {
  struct Servo *next;
  uint8_t pin, rest_pulses_left;
  uint16_t shortest, longest;  // In microseconds.
  uint16_t ticks, rest_ticks;  // 0 for none.
} Servo;

typedef struct {
  uint8_t alarm, count;
  Servo *first, *next, *pulsing;
  uint16_t pulse_end, ticks_left;
} ServoBank;

static ServoBank servo_banks[SERVO_BANKS];

static Servo *servo_take_next(ServoBank *bank) {
  Servo *servo = bank->next;
  while (servo && servo->ticks == servo->rest_ticks && servo->rest_pulses_left == 0) servo = servo->next;
  bank->next = servo ? servo->next : bank->first;
  return servo;
}

static void servo_ring(void *state) {
  ServoBank *bank = state;
  if (bank->pulsing) {
    uint16_t end = bank->pulse_end;
    uint8_t pin = bank->pulsing->pin;
    while ((int16_t)(alarm_now() - end) < 0) continue;
    pin_output(pin, false);
    bank->pulsing = NULL;
    return alarm_set(bank->alarm, alarm_now() + SERVO_GAP_TICKS);
  }
  Servo *servo = servo_take_next(bank);
  if (!servo) {
    alarm_set(bank->alarm, alarm_now() + bank->ticks_left + SERVO_LEAST_PAUSE_TICKS);
    bank->ticks_left = SERVO_PERIOD_TICKS - SERVO_LEAST_PAUSE_TICKS;
    return;
  }
  uint16_t ticks = servo->ticks;
  bank->pulse_end = alarm_now() + ticks;
  pin_output(servo->pin, true);
  alarm_set(bank->alarm, bank->pulse_end - SERVO_LEAD_TICKS);
  bank->pulsing = servo;
  ticks += SERVO_GAP_TICKS;
  bank->ticks_left = bank->ticks_left > ticks ? bank->ticks_left - ticks : 0;
  if (servo->rest_pulses_left > 0) servo->rest_pulses_left--;
}

static uint8_t servo_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 1);
  if (status != ACCEPTED) return status;
  Servo *self = state;
  self->pin = attachment->pins[0];
  bool has_range = get_u16(attachment->options + 2) != 0;
  self->shortest = has_range ? get_u16(attachment->options) : 544;
  self->longest = has_range ? get_u16(attachment->options + 2) : 2400;
  if (self->shortest < 200 || self->shortest >= self->longest || self->longest > 3000) {
    return INVALID_ATTACHMENT_DATA;
  }
  self->ticks = self->rest_ticks = ALARM_TICKS_PER_US * get_u16(attachment->options + 5);

  ServoBank *bank = servo_banks;
  while (bank->count == SERVO_BANK_SIZE) {
    if (++bank == servo_banks + SERVO_BANKS) return REJECTED;
  }
  if (bank->count == 0 && (bank->alarm = alarm_begin(servo_ring, bank)) == NO_ALARM) return REJECTED;
  pin_output(self->pin, false);
  // One that ran on through a reset of the chip must be told to stand.
  if (self->rest_ticks) self->rest_pulses_left = SERVO_REST_PULSES;
  WITHOUT_INTERRUPTS {
    self->next = bank->first;
    bank->first = self;
    if (bank->count++ == 0) alarm_set(bank->alarm, alarm_now() + SERVO_LEAST_PAUSE_TICKS);
  }
  return ACCEPTED;
}

// Takes whole degrees, or SERVO_FINE plus hundredths, or SERVO_RELEASE. Anything else holds.
static void servo_write(void *state, const uint8_t *bytes) {
  Servo *self = state;
  uint16_t command = get_u16(bytes), ticks = self->rest_ticks;
  if (command != SERVO_RELEASE) {
    uint16_t steps = command <= 180 ? command * 100 : command - SERVO_FINE;
    if (steps > SERVO_FINE_STEPS) return;
    uint32_t span = ALARM_TICKS_PER_US * (self->longest - self->shortest);
    ticks = ALARM_TICKS_PER_US * self->shortest + (span * steps + SERVO_FINE_STEPS / 2) / SERVO_FINE_STEPS;
  }
  WITHOUT_INTERRUPTS {
    if (self->rest_ticks && ticks != self->ticks) self->rest_pulses_left = SERVO_REST_PULSES;
    self->ticks = ticks;
  }
}

// A pulse cut short would be a command to move, and one that turns must have heard "stand".
static bool servo_may_end(const ServoBank *bank) {
  for (const Servo *servo = bank->first; servo; servo = servo->next) {
    if (((volatile const Servo *)servo)->rest_pulses_left > SERVO_REST_PULSES - 2) return false;
  }
  bool is_quiet;
  WITHOUT_INTERRUPTS {
    is_quiet = !bank->pulsing;
    if (is_quiet) alarm_cancel(bank->alarm);
  }
  return is_quiet;
}

static void servo_end(void *state) {
  for (ServoBank *bank = servo_banks; bank < servo_banks + SERVO_BANKS && bank->count > 0; bank++) {
    while (!servo_may_end(bank)) delay_us(10);
    alarm_end(bank->alarm);
    *bank = (ServoBank){0};
  }
}

static Driver DRIVER = {
    .state_size = sizeof(Servo),
    .begin = servo_begin,
    .write = servo_write,
    .end = servo_end,
};

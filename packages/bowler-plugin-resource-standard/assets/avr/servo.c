// Timer 1 gives the servos their pulses one after another, then waits out the 20 ms.
#define SERVO_MAX 12
#define SERVO_PERIOD_TICKS 40000
#define SERVO_LEAST_PAUSE_TICKS 200
// From the timer's match to the falling edge, less the like at the rising edge.
#define SERVO_LATENCY_TICKS 9

#define SERVO_FINE 0x8000
#define SERVO_FINE_STEPS 18000
#define SERVO_RELEASE 0xffff

typedef struct {
  uint8_t pin;
  uint16_t shortest, longest;  // In microseconds.
  uint16_t ticks;              // 0 for no pulse.
} Servo;

static Servo *servo_all[SERVO_MAX];
static Servo *volatile servo_pulsing;
static volatile uint8_t servo_count;

ISR(TIMER1_COMPA_vect) {
  static uint8_t next;
  static uint32_t used;
  if (servo_pulsing) pin_output(servo_pulsing->pin, false);
  servo_pulsing = NULL;
  while (next < servo_count) {
    Servo *servo = servo_all[next++];
    if (servo->ticks == 0) continue;
    pin_output(servo->pin, true);
    OCR1A = TCNT1 + servo->ticks - SERVO_LATENCY_TICKS;
    servo_pulsing = servo;
    used += servo->ticks;
    return;
  }
  bool has_time = used < SERVO_PERIOD_TICKS - SERVO_LEAST_PAUSE_TICKS;
  OCR1A = TCNT1 + (has_time ? SERVO_PERIOD_TICKS - used : SERVO_LEAST_PAUSE_TICKS);
  next = used = 0;
}

static uint8_t servo_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 1);
  if (status != ACCEPTED) return status;
  if (servo_count == SERVO_MAX) return REJECTED;
  Servo *self = state;
  *self = (Servo){attachment->pins[0], get_u16(attachment->options), get_u16(attachment->options + 2), 0};
  if (self->longest == 0) *self = (Servo){self->pin, 544, 2400, 0};
  if (self->shortest < 200 || self->shortest >= self->longest || self->longest > 3000) {
    return INVALID_ATTACHMENT_DATA;
  }
  pin_output(self->pin, false);
  pulse_timer_start();
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    servo_all[servo_count++] = self;
    TIMSK1 |= _BV(OCIE1A);
  }
  return ACCEPTED;
}

// Takes whole degrees, or SERVO_FINE plus hundredths, or SERVO_RELEASE. Anything else holds.
static void servo_write(void *state, const uint8_t *bytes) {
  Servo *self = state;
  uint16_t command = get_u16(bytes), ticks = 0;
  if (command != SERVO_RELEASE) {
    uint16_t steps = command <= 180 ? command * 100 : command - SERVO_FINE;
    if (steps > SERVO_FINE_STEPS) return;
    uint32_t span = 2 * (self->longest - self->shortest);
    ticks = 2 * self->shortest + (span * steps + SERVO_FINE_STEPS / 2) / SERVO_FINE_STEPS;
  }
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { self->ticks = ticks; }
}

static void servo_end(void *state) {
  servo_count = 0;
  // A pulse cut short would be a command to move.
  for (bool is_pulsing = true; is_pulsing;) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { is_pulsing = servo_pulsing != NULL; }
  }
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { TIMSK1 &= ~_BV(OCIE1A); }
}

static Driver DRIVER = {
    .state_size = sizeof(Servo),
    .begin = servo_begin,
    .write = servo_write,
    .end = servo_end,
};

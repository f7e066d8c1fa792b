// Pings by itself, so that a reading never waits for an echo. The pins are trigger and echo,
// or one for both.
#define ULTRASONIC_PERIOD_MICROS 60000
// Sensors answer "nothing in range" with a longer pulse than this.
#define ULTRASONIC_LONGEST_MICROS 30000

typedef struct {
  uint8_t trigger, echo;
  volatile bool is_pinging;
  bool is_high, has_heard;
  uint32_t pinged_at, rose_at, width;
} Ultrasonic;

static void ultrasonic_changed(void *state) {
  Ultrasonic *self = state;
  bool is_high = pin_read(self->echo);
  // On a shared pin, the ping is no echo.
  if (is_high == self->is_high || (self->is_pinging && self->trigger == self->echo)) return;
  self->is_high = is_high;
  if (is_high) {
    self->rose_at = micros();
    return;
  }
  uint32_t width = micros() - self->rose_at;
  self->width = width <= ULTRASONIC_LONGEST_MICROS ? width : 0;
  self->has_heard = true;
}

static uint8_t ultrasonic_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 1, 2);
  if (status != ACCEPTED) return status;
  Ultrasonic *self = state;
  self->trigger = attachment->pins[0];
  self->echo = attachment->pins[attachment->pin_count - 1];
  pin_output(self->trigger, false);
  pin_input(self->echo, false);
  return pin_watch(self->echo, ultrasonic_changed, self) ? ACCEPTED : INVALID_ATTACHMENT_DATA;
}

static void ultrasonic_tick(void *state) {
  Ultrasonic *self = state;
  uint32_t now = micros();
  if (now - self->pinged_at < ULTRASONIC_PERIOD_MICROS) return;
  self->pinged_at = now;
  WITHOUT_INTERRUPTS {
    if (!self->has_heard) self->width = 0;
    self->has_heard = false;
  }
  self->is_pinging = true;
  pin_output(self->trigger, true);
  delay_us(10);
  pin_output(self->trigger, false);
  pin_input(self->echo, false);
  self->is_pinging = false;
}

static void ultrasonic_read(void *state, uint8_t *bytes) {
  WITHOUT_INTERRUPTS { put_u32(bytes, ((Ultrasonic *)state)->width); }
}

static Driver DRIVER = {
    .state_size = sizeof(Ultrasonic),
    .begin = ultrasonic_begin,
    .read = ultrasonic_read,
    .tick = ultrasonic_tick,
};

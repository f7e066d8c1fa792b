// Two pins are step and direction. Four or five are coils, in the order in which they fire.
typedef struct {
  uint8_t pin_count, pins[5], phase;
  int32_t position, target;
  uint32_t interval, last_step;
} Stepper;

static uint8_t stepper_begin(void *state, const Attachment *attachment) {
  uint8_t status = attachment->pin_count == 3 ? UNKNOWN_ATTACHMENT : check_digital_pins(attachment, 2, 5);
  if (status != ACCEPTED) return status;
  Stepper *self = state;
  self->pin_count = attachment->pin_count;
  for (uint8_t index = 0; index < self->pin_count; index++) {
    self->pins[index] = attachment->pins[index];
    pin_output(self->pins[index], false);
  }
  return ACCEPTED;
}

// 20 bits of target and 12 of speed. Speed 0 stops, and with a target of 1 also frees the coils.
static void stepper_write(void *state, const uint8_t *bytes) {
  Stepper *self = state;
  int32_t command = get_u32(bytes);
  uint16_t speed = command & 0xfff;
  if (speed != 0) {
    self->target = command >> 12;
    self->interval = 1000000 / speed;
    return;
  }
  self->target = self->position;
  if (command >> 12 != 1 || self->pin_count == 2) return;
  for (uint8_t index = 0; index < self->pin_count; index++) pin_output(self->pins[index], false);
}

static void stepper_step(Stepper *self, bool forward) {
  uint8_t count = self->pin_count;
  if (count == 2) {
    pin_output(self->pins[1], forward);
    _delay_us(5);
    pin_output(self->pins[0], true);
    _delay_us(5);
    pin_output(self->pins[0], false);
    return;
  }
  self->phase = (self->phase + (forward ? 1 : count - 1)) % count;
  uint8_t second = (self->phase + 1) % count;
  for (uint8_t index = 0; index < count; index++) {
    pin_output(self->pins[index], index == self->phase || index == second);
  }
}

static void stepper_tick(void *state) {
  Stepper *self = state;
  if (self->position == self->target) return;
  stay_awake();
  uint32_t since = micros() - self->last_step;
  if (since < self->interval) return;
  // A step that is a little late keeps the pace. After a pause, none is made up for.
  self->last_step += since - self->interval < self->interval / 4 ? self->interval : since;
  bool forward = self->target > self->position;
  stepper_step(self, forward);
  self->position += forward ? 1 : -1;
}

static Driver DRIVER = {
    .state_size = sizeof(Stepper),
    .begin = stepper_begin,
    .write = stepper_write,
    .tick = stepper_tick,
};

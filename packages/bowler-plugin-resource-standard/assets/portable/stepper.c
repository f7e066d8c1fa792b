// Two pins are step and direction. Four or five are coils, in the order in which they fire. A home
// switch comes after them.

// With a speed of 0, the target is one of these. A search has a number, so that a repeat starts none.
enum { STEPPER_HOLD, STEPPER_RELEASE, STEPPER_FIRST_SEARCH };
enum { STEPPER_MOVING = 1, STEPPER_HOMING = 2, STEPPER_HOMED = 4, STEPPER_SWITCH_MISSED = 8 };

typedef struct {
  uint8_t pin_count, pins[6], phase, flags;
  int8_t direction;
  int32_t position, target;
  uint32_t last_step, interval;
  uint16_t speed, acceleration;
  // Its level on the ramp is the number of steps that it needs to stop.
  uint32_t level, top_level, timed_level;

  int8_t home_direction;
  bool pressed_level, is_backing_off;
  uint8_t search;
  uint16_t home_speed;
  int32_t home_position;
  uint32_t home_within, steps_searched;
} Stepper;

static uint8_t stepper_begin(void *state, const Attachment *attachment) {
  Stepper *self = state;
  const uint8_t *options = attachment->options;
  self->acceleration = get_u16(options);
  self->home_direction = options[2];
  self->pressed_level = options[3];
  self->home_speed = get_u16(options + 4);
  self->home_position = get_u32(options + 6);
  self->home_within = get_u32(options + 10);
  uint8_t count = self->pin_count = attachment->pin_count - (self->home_direction != 0);
  uint8_t status = count == 2 || count == 4 || count == 5 ? check_digital_pins(attachment, 2, 6) : UNKNOWN_ATTACHMENT;
  if (status != ACCEPTED) return status;
  if (self->home_direction && self->home_speed == 0) return INVALID_ATTACHMENT_DATA;
  memcpy(self->pins, attachment->pins, attachment->pin_count);
  for (uint8_t index = 0; index < count; index++) pin_output(self->pins[index], false);
  if (self->home_direction) pin_input(self->pins[count], true);
  return ACCEPTED;
}

// Twice, so that a spike from the motor's own wires is not taken for the switch.
static bool stepper_switch_is(const Stepper *self, bool pressed) {
  bool level = self->pressed_level == pressed;
  if (pin_read(self->pins[self->pin_count]) != level) return false;
  delay_us(20);
  return pin_read(self->pins[self->pin_count]) == level;
}

static void stepper_stop(Stepper *self) {
  // Stopped faster than its ramp allows, the load may carry the motor on.
  if (self->level > 1) self->flags &= ~STEPPER_HOMED;
  self->flags &= ~STEPPER_HOMING;
  self->target = self->position;
  self->level = 0;
}

static void stepper_set_speed(Stepper *self, uint16_t speed) {
  if (speed == self->speed) return;
  self->speed = speed;
  self->top_level = self->acceleration ? (uint32_t)speed * speed / self->acceleration / 2 + 1 : 1;
  self->timed_level = 0;
}

// 20 bits of target and 12 of speed.
static void stepper_write(void *state, const uint8_t *bytes) {
  Stepper *self = state;
  int32_t command = get_u32(bytes), target = command >> 12;
  uint16_t speed = command & 0xfff;
  if (speed != 0) {
    self->flags &= ~(STEPPER_HOMING | STEPPER_SWITCH_MISSED);
    self->target = target;
    stepper_set_speed(self, speed);
  } else if (target >= STEPPER_FIRST_SEARCH && self->home_direction) {
    if ((uint8_t)target == self->search) return;
    stepper_stop(self);
    self->search = target;
    self->flags = STEPPER_HOMING;
    self->is_backing_off = true;
    self->steps_searched = 0;
    self->interval = 1000000 / self->home_speed;
    self->timed_level = 0;
  } else {
    stepper_stop(self);
    if (target != STEPPER_RELEASE || self->pin_count == 2) return;
    self->flags &= ~STEPPER_HOMED;
    for (uint8_t index = 0; index < self->pin_count; index++) pin_output(self->pins[index], false);
  }
}

// 24 bits of position, and the flags.
static void stepper_read(void *state, uint8_t *bytes) {
  Stepper *self = state;
  bool is_moving = self->position != self->target || self->level > 1 || (self->flags & STEPPER_HOMING);
  put_u32(bytes, (uint32_t)self->position << 8 | self->flags | (is_moving ? STEPPER_MOVING : 0));
}

static bool stepper_is_due(const Stepper *self) {
  stay_awake();
  return micros() - self->last_step >= self->interval;
}

static void stepper_step(Stepper *self, int8_t direction) {
  // A step that is a little late keeps the pace. After a pause, none is made up for.
  uint32_t since = micros() - self->last_step;
  self->last_step += since - self->interval < self->interval / 4 ? self->interval : since;
  self->position += direction;
  uint8_t count = self->pin_count;
  if (count == 2) {
    pin_output(self->pins[1], direction > 0);
    delay_us(5);
    pin_output(self->pins[0], true);
    delay_us(5);
    pin_output(self->pins[0], false);
    return;
  }
  self->phase = (self->phase + count + direction) % count;
  uint8_t second = (self->phase + 1) % count;
  for (uint8_t index = 0; index < count; index++) {
    pin_output(self->pins[index], index == self->phase || index == second);
  }
}

// It always meets the switch from the same side, so one that starts on it backs off first.
static void stepper_search(Stepper *self) {
  if (!stepper_is_due(self)) return;
  if (self->is_backing_off && stepper_switch_is(self, false)) self->is_backing_off = false;
  if (!self->is_backing_off && stepper_switch_is(self, true)) {
    self->position = self->home_position;
    self->flags = STEPPER_HOMED;
  } else if (self->steps_searched++ == self->home_within) {
    self->flags = STEPPER_SWITCH_MISSED;
  } else {
    stepper_step(self, self->is_backing_off ? -self->home_direction : self->home_direction);
  }
  self->target = self->position;
}

static uint16_t stepper_root(uint32_t square) {
  uint16_t root = 0;
  for (uint16_t bit = 0x8000; bit; bit >>= 1) {
    uint16_t trial = root | bit;
    if ((uint32_t)trial * trial <= square) root = trial;
  }
  return root;
}

// Halfway through the step of a level, speed² = acceleration × (2 × level - 1).
static uint32_t stepper_interval(const Stepper *self, uint32_t level) {
  if (level == self->top_level) return 1000000 / self->speed;
  return 8000000 / stepper_root(64UL * self->acceleration * (2 * level - 1));
}

// One level up or down with each step, and never more than the steps that are left.
static uint32_t stepper_next_level(const Stepper *self) {
  int32_t left = self->direction > 0 ? self->target - self->position : self->position - self->target;
  uint32_t level = self->level + 1;
  if (level > self->top_level) level = self->top_level;
  if (left < (int32_t)level) level = left > 0 ? left : 0;
  return level + 1 < self->level ? self->level - 1 : level;
}

static void stepper_tick(void *state) {
  Stepper *self = state;
  if (self->flags & STEPPER_HOMING) return stepper_search(self);
  if (self->level == 0) {
    if (self->position == self->target) return;
    self->direction = self->target > self->position ? 1 : -1;
  }
  uint32_t level = stepper_next_level(self);
  if (level == 0) {
    self->level = 0;
    return stay_awake();
  }
  if (level != self->timed_level) self->interval = stepper_interval(self, self->timed_level = level);
  if (!stepper_is_due(self)) return;
  self->level = level;
  stepper_step(self, self->direction);
}

static Driver DRIVER = {
    .state_size = sizeof(Stepper),
    .begin = stepper_begin,
    .write = stepper_write,
    .read = stepper_read,
    .tick = stepper_tick,
};

// An H-bridge: a PWM pin, and then a pin that is high for forward, and perhaps one for backward.
typedef struct {
  uint8_t pin_count, pins[3];
  bool brakes;
  int8_t direction;
} DcMotor;

static uint8_t dc_motor_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 2, 3);
  if (status != ACCEPTED) return status;
  DcMotor *self = state;
  self->pin_count = attachment->pin_count;
  memcpy(self->pins, attachment->pins, self->pin_count);
  self->brakes = attachment->options[0];
  // With one direction pin, the brake's full duty would be full speed.
  if (self->brakes && self->pin_count == 2) return INVALID_ATTACHMENT_DATA;
  return pwm_begin(self->pins[0]) ? ACCEPTED : INVALID_ATTACHMENT_DATA;
}

// Takes a duty from -255 to 255. Anything else stops.
static void dc_motor_write(void *state, const uint8_t *bytes) {
  DcMotor *self = state;
  int16_t duty = get_u16(bytes);
  if (duty < -255 || duty > 255) duty = 0;
  int8_t direction = (duty > 0) - (duty < 0);
  bool is_braking = direction == 0 && self->brakes;
  // The power is off while the direction pins change, or it would drive the wrong way meanwhile.
  if (direction != self->direction) pwm_write(self->pins[0], 0);
  self->direction = direction;
  pin_output(self->pins[1], direction > 0 || is_braking);
  if (self->pin_count == 3) pin_output(self->pins[2], direction < 0 || is_braking);
  pwm_write(self->pins[0], is_braking ? 255 : direction * duty);
}

static void dc_motor_end(void *state) { pwm_end(((DcMotor *)state)->pins[0]); }

static Driver DRIVER = {
    .state_size = sizeof(DcMotor),
    .begin = dc_motor_begin,
    .write = dc_motor_write,
    .end = dc_motor_end,
};

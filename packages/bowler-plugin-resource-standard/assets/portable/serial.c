// 8N1 on any two pins, transmit then receive, since the chip's one UART talks to the host.
// An alarm paces the bits that leave, and its clock dates the edges that arrive.
#define SERIAL_CHUNK 57
#define SERIAL_RING 128

typedef struct {
  uint8_t tx, rx, alarm;
  uint16_t bit_ticks;

  uint8_t taken;  // The number of the host's last chunk.
  uint8_t out[SERIAL_CHUNK], out_next;
  volatile uint8_t out_count;
  uint16_t out_bits, next_bit;

  bool level;
  uint8_t bits_left, byte;
  uint16_t next_sample;
  uint8_t ring[SERIAL_RING], ring_start, ring_count;
  uint8_t offered, offered_count;  // Our own chunk, which stays in the ring until it is taken.
} Serial;

static void serial_ring(void *state) {
  Serial *self = state;
  if (self->out_bits == 0) {
    if (self->out_next == self->out_count) {
      self->out_count = 0;
      alarm_cancel(self->alarm);
      return;
    }
    self->out_bits = 0x200 | self->out[self->out_next++] << 1;
  }
  pin_output(self->tx, self->out_bits & 1);
  self->out_bits >>= 1;
  alarm_set(self->alarm, self->next_bit += self->bit_ticks);
}

// Every bit whose middle has passed had the level that the line has held since its last edge.
static void serial_sample(Serial *self, uint16_t now) {
  while (self->bits_left && (int16_t)(now - self->next_sample) >= 0) {
    self->next_sample += self->bit_ticks;
    if (--self->bits_left) {
      self->byte = self->byte >> 1 | (self->level ? 0x80 : 0);
    } else if (self->level && self->ring_count < SERIAL_RING) {
      self->ring[(self->ring_start + self->ring_count++) % SERIAL_RING] = self->byte;
    }
  }
}

static void serial_changed(void *state) {
  Serial *self = state;
  uint16_t now = alarm_now();
  bool level = pin_read(self->rx);
  if (level == self->level) return;
  serial_sample(self, now);
  self->level = level;
  if (level || self->bits_left) return;
  self->bits_left = 9;
  self->next_sample = now + self->bit_ticks + self->bit_ticks / 2;
}

static void serial_tick(void *state) {
  WITHOUT_INTERRUPTS { serial_sample(state, alarm_now()); }
}

static uint8_t serial_begin(void *state, const Attachment *attachment) {
  uint8_t status = check_digital_pins(attachment, 2, 2);
  if (status != ACCEPTED) return status;
  uint16_t baud = get_u16(attachment->options) ?: 9600;
  if (baud < 300 || baud > 9600) return INVALID_ATTACHMENT_DATA;
  Serial *self = state;
  self->tx = attachment->pins[0];
  self->rx = attachment->pins[1];
  self->bit_ticks = (1000000UL * ALARM_TICKS_PER_US + baud / 2) / baud;
  self->level = true;
  self->alarm = alarm_begin(serial_ring, self);
  if (self->alarm == NO_ALARM) return REJECTED;
  pin_input(self->rx, true);
  if (!pin_watch(self->rx, serial_changed, self)) {
    alarm_end(self->alarm);
    return INVALID_ATTACHMENT_DATA;
  }
  pin_output(self->tx, true);
  return ACCEPTED;
}

static void serial_write(void *state, const uint8_t *bytes) {
  Serial *self = state;
  uint8_t number = bytes[0], acknowledged = bytes[1], count = bytes[2];
  if (acknowledged == self->offered) {
    WITHOUT_INTERRUPTS {
      self->ring_start += self->offered_count;
      self->ring_count -= self->offered_count;
    }
    self->offered_count = 0;
  }
  if (number == self->taken || self->out_count || count > SERIAL_CHUNK) return;
  self->taken = number;
  memcpy(self->out, bytes + 3, count);
  WITHOUT_INTERRUPTS {
    self->out_next = 0;
    self->out_count = count;
    alarm_set(self->alarm, self->next_bit = alarm_now() + self->bit_ticks);
  }
}

static void serial_read(void *state, uint8_t *bytes) {
  Serial *self = state;
  uint8_t waiting;
  WITHOUT_INTERRUPTS { waiting = self->ring_count; }
  if (self->offered_count == 0 && waiting > 0) {
    self->offered++;
    self->offered_count = waiting < SERIAL_CHUNK ? waiting : SERIAL_CHUNK;
  }
  bytes[0] = self->offered;
  bytes[1] = self->taken;
  bytes[2] = self->offered_count;
  for (uint8_t index = 0; index < self->offered_count; index++) {
    bytes[3 + index] = self->ring[(self->ring_start + index) % SERIAL_RING];
  }
}

static void serial_end(void *state) {
  Serial *self = state;
  alarm_end(self->alarm);
  pin_output(self->tx, true);
}

static Driver DRIVER = {
    .state_size = sizeof(Serial),
    .begin = serial_begin,
    .write = serial_write,
    .read = serial_read,
    .tick = serial_tick,
    .end = serial_end,
};

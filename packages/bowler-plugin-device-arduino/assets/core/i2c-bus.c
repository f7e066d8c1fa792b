// The driver of the I2C bus (docs/reference/i2c.md). It runs the host's transactions, and keeps the
// writes that make each output safe. It knows no chip.

#define BUS_BODY_BYTES 58
#define BUS_RETRY_MICROS 100000
// The chip resets if the main loop stops for half a second.
#define BUS_END_MICROS 300000

enum { BUS_PEEK, BUS_RUN, BUS_KEEP, BUS_STOP };

// A transaction is an address, the counts to write and to read, and the bytes to write. A kept write
// has the number of its output in place of the count to read.
enum { BUS_ADDRESS, BUS_OUT_COUNT, BUS_IN_COUNT, BUS_OUTPUT = BUS_IN_COUNT, BUS_HEADER_BYTES };
// In the address of a kept write, from a stop until the chip has acknowledged it.
#define BUS_OWED 0x80

typedef struct {
  uint8_t operation, sequence;  // The latest request, and the latest that was carried out.
  uint8_t *running;             // The transaction on the wires.
  uint8_t *outcome;             // Its place among the results, unless it is a kept write.

  uint8_t batch[BUS_BODY_BYTES], batch_at, failed_address, failure;
  uint8_t results[BUS_BODY_BYTES], results_at;
  bool has_batch;

  uint8_t kept[I2C_SAFE_BYTES], timed_out_address;
  uint16_t kept_count, replay_at, retry_from;
  bool is_replaying, must_retry;
  uint32_t replayed_at;
} Bus;

static uint16_t bus_size(const uint8_t *entry) { return BUS_HEADER_BYTES + entry[BUS_OUT_COUNT]; }

#define BUS_FOR_EACH_KEPT(entry) \
  for (uint8_t *entry = self->kept; entry < self->kept + self->kept_count; entry += bus_size(entry))

static void bus_begin_replay(Bus *self, uint16_t from) {
  self->is_replaying = true;
  self->replay_at = from;
  self->must_retry = from > 0;
  self->retry_from = self->timed_out_address = 0;
}

// `outputs` has a bit for each, or is NULL for all. What is left of the batch might undo the stop.
static void bus_stop(Bus *self, const uint8_t *outputs) {
  self->has_batch = false;
  BUS_FOR_EACH_KEPT(entry) {
    uint8_t output = entry[BUS_OUTPUT];
    if (!outputs || (outputs[output / 8] >> output % 8 & 1)) entry[BUS_ADDRESS] |= BUS_OWED;
  }
  bus_begin_replay(self, 0);
}

static void bus_replay_next(Bus *self) {
  while (self->replay_at < self->kept_count) {
    uint8_t *entry = self->kept + self->replay_at;
    self->replay_at += bus_size(entry);
    // One chip that holds the clock must not make the others wait once for each of its writes.
    if (!(entry[BUS_ADDRESS] & BUS_OWED) || entry[BUS_ADDRESS] == self->timed_out_address) continue;
    self->running = entry;
    return i2c_start(entry[BUS_ADDRESS] & ~BUS_OWED, entry + BUS_HEADER_BYTES, entry[BUS_OUT_COUNT], NULL, 0);
  }
  self->is_replaying = false;
  self->replayed_at = micros();
}

static void bus_run_next(Bus *self) {
  uint8_t *entry = self->batch + self->batch_at, *outcome = self->results + self->results_at;
  self->has_batch = self->batch_at + BUS_HEADER_BYTES <= BUS_BODY_BYTES && entry[BUS_ADDRESS] != 0 &&
                    self->batch_at + bus_size(entry) <= BUS_BODY_BYTES &&
                    self->results_at + 1 + entry[BUS_IN_COUNT] <= BUS_BODY_BYTES;
  if (!self->has_batch) return;
  self->batch_at += bus_size(entry);
  self->results_at += 1 + entry[BUS_IN_COUNT];
  // It may depend on the one before.
  if (entry[BUS_ADDRESS] == self->failed_address) {
    *outcome = self->failure;
    return;
  }
  self->running = entry;
  self->outcome = outcome;
  i2c_start(entry[BUS_ADDRESS], entry + BUS_HEADER_BYTES, entry[BUS_OUT_COUNT], outcome + 1, entry[BUS_IN_COUNT]);
}

static void bus_finish(Bus *self, uint8_t outcome) {
  uint8_t *address = &self->running[BUS_ADDRESS];
  if (self->outcome) {
    *self->outcome = self->failure = outcome;
    self->failed_address = outcome == I2C_DONE ? 0 : *address;
  } else if (outcome == I2C_DONE) {
    *address &= ~BUS_OWED;
  } else {
    self->must_retry = true;
    if (outcome == I2C_TIMED_OUT) self->timed_out_address = *address;
    // From the top, the chip that has just blocked the bus would block it again for all after it.
    if (outcome == I2C_STUCK && self->retry_from == 0) self->retry_from = self->running - self->kept;
  }
  self->running = self->outcome = NULL;
}

static void bus_tick(void *state) {
  Bus *self = state;
  if (self->running) {
    uint8_t outcome = i2c_poll();
    if (outcome == I2C_BUSY) return;
    bus_finish(self, outcome);
  }
  bool may_retry = self->must_retry && !self->is_replaying;
  if (may_retry && micros() - self->replayed_at >= BUS_RETRY_MICROS) {
    bus_begin_replay(self, self->retry_from);
  }
  if (self->is_replaying) bus_replay_next(self);
  else if (self->has_batch) bus_run_next(self);
  if (self->is_replaying || self->has_batch) stay_awake();
}

static bool bus_is_running_batch(const Bus *self) { return self->has_batch || self->outcome; }

static bool bus_run(Bus *self, const uint8_t *batch) {
  if (bus_is_running_batch(self)) return false;
  memcpy(self->batch, batch, BUS_BODY_BYTES);
  memset(self->results, I2C_BUSY, BUS_BODY_BYTES);
  self->batch_at = self->results_at = self->failed_address = 0;
  return self->has_batch = true;
}

// `body` is an offset, a count, and that many bytes of whole writes. What is kept is never changed.
static bool bus_keep(Bus *self, const uint8_t *body) {
  uint16_t offset = get_u16(body);
  uint8_t count = body[2];
  if (offset < self->kept_count) return true;
  if (offset > self->kept_count || count > BUS_BODY_BYTES - 3 || offset + count > I2C_SAFE_BYTES) return false;
  memcpy(self->kept + offset, body + 3, count);
  self->kept_count += count;
  return true;
}

static void bus_write(void *state, const uint8_t *bytes) {
  Bus *self = state;
  uint8_t sequence = bytes[1];
  self->operation = bytes[0];
  // A request may come twice, or after a later one.
  if ((int8_t)(sequence - self->sequence) <= 0) return;
  bool is_taken = self->operation == BUS_STOP;
  if (is_taken) bus_stop(self, bytes + 2);
  if (self->operation == BUS_RUN) is_taken = bus_run(self, bytes + 2);
  if (self->operation == BUS_KEEP) is_taken = bus_keep(self, bytes + 2);
  if (is_taken) self->sequence = sequence;
}

static void bus_read(void *state, uint8_t *bytes) {
  Bus *self = state;
  bytes[0] = self->sequence;
  if (self->operation != BUS_STOP) {
    bytes[1] = bus_is_running_batch(self);
    memcpy(bytes + 2, self->results, BUS_BODY_BYTES);
    return;
  }
  bytes[1] = self->is_replaying;
  BUS_FOR_EACH_KEPT(entry) {
    if (entry[BUS_ADDRESS] & BUS_OWED) bytes[2 + entry[BUS_OUTPUT] / 8] |= 1 << entry[BUS_OUTPUT] % 8;
  }
}

static uint8_t bus_begin(void *state, const Attachment *attachment) {
  if (attachment->pin_count != 2) return UNKNOWN_ATTACHMENT;
  return i2c_begin(attachment->pins[0], attachment->pins[1]) ? ACCEPTED : INVALID_ATTACHMENT_DATA;
}

static void bus_make_safe(void *state) { bus_stop(state, NULL); }

// The kept writes are about to be forgotten, so their last replay cannot be left to later ticks.
static void bus_end(void *state) {
  Bus *self = state;
  for (uint32_t start = micros(); self->is_replaying && micros() - start < BUS_END_MICROS;) bus_tick(self);
  i2c_end();
}

static Driver DRIVER = {
    .state_size = sizeof(Bus),
    .begin = bus_begin,
    .write = bus_write,
    .read = bus_read,
    .tick = bus_tick,
    .end = bus_end,
    .make_safe = bus_make_safe,
};

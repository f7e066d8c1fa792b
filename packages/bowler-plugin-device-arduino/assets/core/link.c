// Frames on the serial port: a zero, COBS of the frame and its CRC-16, and a zero.

#define FRAME_BYTES 64
#define CHECKED_BYTES (FRAME_BYTES + 2)
#define ENCODED_BYTES (CHECKED_BYTES + 1)

static uint8_t link_in[ENCODED_BYTES];
static uint8_t link_in_count;
static volatile bool link_has_frame;

static uint8_t link_out[ENCODED_BYTES + 2];

static inline void link_take_byte(uint8_t byte) {
  if (byte == 0) {
    if (link_in_count == ENCODED_BYTES) link_has_frame = true;
    link_in_count = 0;
  } else if (link_has_frame || link_in_count >= ENCODED_BYTES) {
    link_in_count = UINT8_MAX;  // Too early or too long: skip to the next zero.
  } else {
    link_in[link_in_count++] = byte;
  }
}

// CRC-16/CCITT-FALSE, a byte at a time with no table.
static uint16_t link_crc(const uint8_t *frame) {
  uint8_t high = 0xff, low = 0xff;
  for (uint8_t index = 0; index < FRAME_BYTES; index++) {
    uint8_t mixed = high ^ frame[index];
    mixed ^= mixed >> 4;
    high = low ^ (uint8_t)(mixed << 4) ^ (mixed >> 3);
    low = mixed ^ (uint8_t)(mixed << 5);
  }
  return (uint16_t)high << 8 | low;
}

// A frame waits until the reply to the one before has left.
static bool link_is_ready(void) { return link_has_frame && !chip_is_sending(); }

// Fills `frame`, which has room for CHECKED_BYTES, if a whole one has arrived.
static bool link_receive(uint8_t *frame) {
  if (!link_is_ready()) return false;
  uint16_t next_zero = link_in[0];
  for (uint8_t index = 1; index < ENCODED_BYTES; index++) {
    bool is_zero = index == next_zero;
    frame[index - 1] = is_zero ? 0 : link_in[index];
    if (is_zero) next_zero += link_in[index];
  }
  WITHOUT_INTERRUPTS { link_has_frame = false; }
  return next_zero == ENCODED_BYTES && get_u16(frame + FRAME_BYTES) == link_crc(frame);
}

static void link_send(uint8_t *frame) {
  put_u16(frame + FRAME_BYTES, link_crc(frame));
  uint8_t *encoded = link_out + 1;
  uint8_t last_zero = 0;
  for (uint8_t index = 1; index < ENCODED_BYTES; index++) {
    encoded[index] = frame[index - 1];
    if (encoded[index] != 0) continue;
    encoded[last_zero] = index - last_zero;
    last_zero = index;
  }
  encoded[last_zero] = ENCODED_BYTES - last_zero;
  chip_send(link_out, sizeof link_out);
}

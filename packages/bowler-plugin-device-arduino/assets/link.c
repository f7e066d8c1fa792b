// Frames on the serial port: a zero, COBS of the frame and its CRC-16, and a zero.
#include <util/crc16.h>

#define FRAME_BYTES 64
#define CHECKED_BYTES (FRAME_BYTES + 2)
#define ENCODED_BYTES (CHECKED_BYTES + 1)

static uint8_t link_in[ENCODED_BYTES];
static uint8_t link_in_count;
static volatile bool link_has_frame;

static uint8_t link_out[ENCODED_BYTES + 2];
static volatile uint8_t link_out_next;

static void link_start(void) {
  UBRR0 = BAUD_DIVIDER - 1;
  UCSR0A = _BV(U2X0);
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

ISR(USART_RX_vect) {
  uint8_t byte = UDR0;
  if (byte == 0) {
    if (link_in_count == ENCODED_BYTES) link_has_frame = true;
    link_in_count = 0;
  } else if (link_has_frame || link_in_count >= ENCODED_BYTES) {
    link_in_count = UINT8_MAX;  // Too early or too long: skip to the next zero.
  } else {
    link_in[link_in_count++] = byte;
  }
}

ISR(USART_UDRE_vect) {
  UDR0 = link_out[link_out_next];
  if (++link_out_next == sizeof link_out) UCSR0B &= ~_BV(UDRIE0);
}

static uint16_t link_crc(const uint8_t *frame) {
  uint16_t crc = 0xffff;
  for (uint8_t index = 0; index < FRAME_BYTES; index++) crc = _crc_xmodem_update(crc, frame[index]);
  return crc;
}

// A frame waits until the reply to the one before has left.
static bool link_is_ready(void) { return link_has_frame && !(UCSR0B & _BV(UDRIE0)); }

// Fills `frame`, which has room for CHECKED_BYTES, if a whole one has arrived.
static bool link_receive(uint8_t *frame) {
  if (!link_is_ready()) return false;
  uint16_t next_zero = link_in[0];
  for (uint8_t index = 1; index < ENCODED_BYTES; index++) {
    bool is_zero = index == next_zero;
    frame[index - 1] = is_zero ? 0 : link_in[index];
    if (is_zero) next_zero += link_in[index];
  }
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { link_has_frame = false; }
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
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    link_out_next = 0;
    UCSR0B |= _BV(UDRIE0);
  }
}

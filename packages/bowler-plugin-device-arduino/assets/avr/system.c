// The serial link, the EEPROM, sleep, and the reset of a chip that hangs.

static const uint8_t *volatile chip_next_byte;
static volatile uint8_t chip_bytes_left;

ISR(CHIP_RECEIVE_vect) { link_take_byte(UDR0); }

ISR(CHIP_SEND_vect) {
  UDR0 = *chip_next_byte++;
  if (--chip_bytes_left == 0) UCSR0B &= ~_BV(UDRIE0);
}

static void chip_send(const uint8_t *bytes, uint8_t count) {
  WITHOUT_INTERRUPTS {
    chip_next_byte = bytes;
    chip_bytes_left = count;
    UCSR0B |= _BV(UDRIE0);
  }
}

static bool chip_is_sending(void) { return chip_bytes_left > 0; }

// At the very end of the EEPROM, which flashing through the bootloader leaves alone.
#define CHIP_STORED ((uint8_t *)E2END + 1 - CHIP_STORED_BYTES)

static uint8_t chip_load(uint8_t index) { return eeprom_read_byte(CHIP_STORED + index); }

static void chip_store(uint8_t index, uint8_t byte) { eeprom_update_byte(CHIP_STORED + index, byte); }

static void chip_start(void) {
  // A driver that hangs resets the chip, which lets go of every pin.
  MCUSR = 0;
  wdt_enable(WDTO_500MS);
  chip_start_clock();
  UCSR0B = 0;  // A bootloader may have left the port on.
  UBRR0 = (F_CPU / 8 + LINK_BAUD / 2) / LINK_BAUD - 1;
  UCSR0A = _BV(U2X0);
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
  sei();
}

static bool chip_must_stay_awake;

void stay_awake(void) { chip_must_stay_awake = true; }

static void chip_idle(void) {
  wdt_reset();
  chip_unmute_when_due();
  cli();
  if (!chip_must_stay_awake && !link_is_ready()) {
    // The instruction after `sei` runs before any interrupt, so none is slept through.
    sei();
    sleep_cpu();
  }
  sei();
  chip_must_stay_awake = false;
}

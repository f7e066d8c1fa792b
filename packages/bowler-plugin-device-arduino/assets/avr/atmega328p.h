// The ATmega328P of an Uno or a Nano. Pins 20 and 21 are analog inputs alone.
#define DIGITAL_PINS 20
#define ALL_PINS 22
#define MAX_RESOURCES 24
#define POOL_BYTES 768
#define CHIP_FIRST_ANALOG_PIN 14
#define CHIP_WATCHERS 18
#define CHIP_I2C_DATA 18
#define CHIP_I2C_CLOCK 19
#define I2C_SAFE_BYTES 160

static const __flash ChipBit chip_pins[DIGITAL_PINS] = {
    CHIP_PIN(D, 0), CHIP_PIN(D, 1), CHIP_PIN(D, 2), CHIP_PIN(D, 3), CHIP_PIN(D, 4),
    CHIP_PIN(D, 5), CHIP_PIN(D, 6), CHIP_PIN(D, 7), CHIP_PIN(B, 0), CHIP_PIN(B, 1),
    CHIP_PIN(B, 2), CHIP_PIN(B, 3), CHIP_PIN(B, 4), CHIP_PIN(B, 5), CHIP_PIN(C, 0),
    CHIP_PIN(C, 1), CHIP_PIN(C, 2), CHIP_PIN(C, 3), CHIP_PIN(C, 4), CHIP_PIN(C, 5),
};

static const __flash ChipPwm chip_pwms[] = {
    {6, &TCCR0A, 0},  {5, &TCCR0A, 1},  {9, &TCCR1A, 0},
    {10, &TCCR1A, 1}, {11, &TCCR2A, 0}, {3, &TCCR2A, 1},
};

#define ALARM_COUNT 2
#define CHIP_ALARM_TIMER(prefix, suffix) prefix##1##suffix

#define CHIP_RECEIVE_vect USART_RX_vect
#define CHIP_SEND_vect USART_UDRE_vect

// The bit that lets a pin interrupt the chip.
static ChipBit chip_interrupt_bit(uint8_t pin) {
  return (ChipBit){pin < 8 ? &PCMSK2 : pin < 14 ? &PCMSK0 : &PCMSK1, chip_pins[pin].mask};
}

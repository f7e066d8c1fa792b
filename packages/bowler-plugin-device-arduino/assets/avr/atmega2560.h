// The ATmega2560 of a Mega.
#define DIGITAL_PINS 70
#define ALL_PINS 70
#define MAX_RESOURCES 80
#define POOL_BYTES 4096
#define CHIP_FIRST_ANALOG_PIN 54
#define CHIP_WATCHERS 24
#define CHIP_I2C_DATA 20
#define CHIP_I2C_CLOCK 21
#define I2C_SAFE_BYTES 1024

static const __flash ChipBit chip_pins[DIGITAL_PINS] = {
    CHIP_PIN(E, 0), CHIP_PIN(E, 1), CHIP_PIN(E, 4), CHIP_PIN(E, 5), CHIP_PIN(G, 5),
    CHIP_PIN(E, 3), CHIP_PIN(H, 3), CHIP_PIN(H, 4), CHIP_PIN(H, 5), CHIP_PIN(H, 6),
    CHIP_PIN(B, 4), CHIP_PIN(B, 5), CHIP_PIN(B, 6), CHIP_PIN(B, 7), CHIP_PIN(J, 1),
    CHIP_PIN(J, 0), CHIP_PIN(H, 1), CHIP_PIN(H, 0), CHIP_PIN(D, 3), CHIP_PIN(D, 2),
    CHIP_PIN(D, 1), CHIP_PIN(D, 0), CHIP_PIN(A, 0), CHIP_PIN(A, 1), CHIP_PIN(A, 2),
    CHIP_PIN(A, 3), CHIP_PIN(A, 4), CHIP_PIN(A, 5), CHIP_PIN(A, 6), CHIP_PIN(A, 7),
    CHIP_PIN(C, 7), CHIP_PIN(C, 6), CHIP_PIN(C, 5), CHIP_PIN(C, 4), CHIP_PIN(C, 3),
    CHIP_PIN(C, 2), CHIP_PIN(C, 1), CHIP_PIN(C, 0), CHIP_PIN(D, 7), CHIP_PIN(G, 2),
    CHIP_PIN(G, 1), CHIP_PIN(G, 0), CHIP_PIN(L, 7), CHIP_PIN(L, 6), CHIP_PIN(L, 5),
    CHIP_PIN(L, 4), CHIP_PIN(L, 3), CHIP_PIN(L, 2), CHIP_PIN(L, 1), CHIP_PIN(L, 0),
    CHIP_PIN(B, 3), CHIP_PIN(B, 2), CHIP_PIN(B, 1), CHIP_PIN(B, 0), CHIP_PIN(F, 0),
    CHIP_PIN(F, 1), CHIP_PIN(F, 2), CHIP_PIN(F, 3), CHIP_PIN(F, 4), CHIP_PIN(F, 5),
    CHIP_PIN(F, 6), CHIP_PIN(F, 7), CHIP_PIN(K, 0), CHIP_PIN(K, 1), CHIP_PIN(K, 2),
    CHIP_PIN(K, 3), CHIP_PIN(K, 4), CHIP_PIN(K, 5), CHIP_PIN(K, 6), CHIP_PIN(K, 7),
};

static const __flash ChipPwm chip_pwms[] = {
    {13, &TCCR0A, 0}, {4, &TCCR0A, 1},  {11, &TCCR1A, 0}, {12, &TCCR1A, 1}, {10, &TCCR2A, 0},
    {9, &TCCR2A, 1},  {5, &TCCR3A, 0},  {2, &TCCR3A, 1},  {3, &TCCR3A, 2},  {6, &TCCR4A, 0},
    {7, &TCCR4A, 1},  {8, &TCCR4A, 2},  {46, &TCCR5A, 0}, {45, &TCCR5A, 1}, {44, &TCCR5A, 2},
};

// Timer 5, whose PWM pins no shield uses.
#define ALARM_COUNT 3
#define CHIP_ALARM_TIMER(prefix, suffix) prefix##5##suffix

#define CHIP_RECEIVE_vect USART0_RX_vect
#define CHIP_SEND_vect USART0_UDRE_vect

// Six pins have an interrupt of their own, and no pin-change interrupt.
#define CHIP_HAS_SINGLE_INTERRUPTS

// The bit that lets a pin interrupt the chip. Most pins have none.
static ChipBit chip_interrupt_bit(uint8_t pin) {
  volatile uint8_t *port = chip_pins[pin].address;
  uint8_t mask = chip_pins[pin].mask;
  if (port == &PINB) return (ChipBit){&PCMSK0, mask};
  if (port == &PINJ) return (ChipBit){&PCMSK1, mask << 1};
  if (port == &PINK) return (ChipBit){&PCMSK2, mask};
  if (pin == 2 || pin == 3 || (pin >= 18 && pin <= 21)) return (ChipBit){&EIMSK, mask};
  return (ChipBit){0, 0};
}

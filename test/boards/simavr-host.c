// An Arduino on simavr, behind a pty: simavr-host CHIP BOOTLOADER.hex
//
// It prints "port PATH" once, and "edge PIN LEVEL CYCLE" as a pin changes. Pins have the chip's own
// names, such as D5. It answers each of these lines with "done CYCLE CYCLE_OF_LAST_BYTE_SENT":
//   level PIN LEVEL CYCLES   drives an input, and then lets that many cycles pass
//   analog CHANNEL MV        sets the voltage on an analog input
//   unplug CYCLES            cuts the serial line for good, and lets that many cycles pass
#define _GNU_SOURCE
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <simavr/avr_adc.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_timer.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <termios.h>
#include <unistd.h>

#define HZ 16000000
#define SLICE_CYCLES (HZ / 1000)
// Less than either bootloader waits for a programmer.
#define BOOTLOADER_PATIENCE (HZ * 4 / 10)

typedef struct {
  char port, bit;
  bool is_high;
} Pin;

static avr_t *avr;
static Pin pins['L' - 'A' + 1][8];
static int line;
static bool is_plugged = true, is_uart_full;
static avr_cycle_count_t sent_at, active_at;

static void fail(const char *what) {
  perror(what);
  exit(1);
}

static avr_irq_t *uart_irq(int which) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), which); }

static avr_irq_t *pin_irq(char port, int bit) { return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), bit); }

static void on_pin(avr_irq_t *irq, uint32_t value, void *param) {
  Pin *pin = param;
  if (pin->is_high == (value & 1)) return;
  pin->is_high = value & 1;
  printf("edge %c%d %d %" PRIu64 "\n", pin->port, pin->bit, pin->is_high, avr->cycle);
}

static void on_byte_sent(avr_irq_t *irq, uint32_t value, void *param) {
  uint8_t byte = value;
  sent_at = active_at = avr->cycle;
  if (is_plugged && write(line, &byte, 1) < 0) perror("a byte for the host was lost");
}

static void on_uart_flow(avr_irq_t *irq, uint32_t value, void *is_full) { is_uart_full = is_full; }

static void never_wait(avr_t *chip, avr_cycle_count_t cycles) {}

// simavr's own reader ignores the record of type 2 that places the Mega's bootloader.
static void load_bootloader(const char *path) {
  FILE *file = fopen(path, "r");
  if (!file) fail(path);
  unsigned base = 0, count, address, type, byte;
  while (fscanf(file, " :%2x%4x%2x", &count, &address, &type) == 3) {
    if (type == 0 && !avr->reset_pc) avr->reset_pc = base + address;
    unsigned word = 0;
    for (unsigned index = 0; index <= count && fscanf(file, "%2x", &byte) == 1; index++) {
      if (index == count) break;  // The checksum.
      if (type == 0) avr->flash[base + address + index] = byte;
      word = word << 8 | byte;
    }
    if (type == 2) base = word << 4;
  }
  fclose(file);
}

// simavr 1.6 lacks phase-correct PWM. Fast PWM stands in, at twice the rate and one count more duty.
static void stand_in_for_phase_correct_pwm(void) {
  for (avr_io_t *io = avr->io_port; io; io = io->next) {
    if (strcmp(io->kind, "timer") != 0) continue;
    ((avr_timer_t *)io)->wgm_op[1] = (avr_timer_wgm_t)AVR_TIMER_WGM_FASTPWM8();
  }
}

static void reset_chip(void) {
  avr_reset(avr);
  uint32_t no_printing_or_sleeping = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_printing_or_sleeping);
  // It would look at each low interrupt pin in every cycle, for a mode that nothing here uses.
  for (int number = 0; number < EXTINT_COUNT; number++) avr_extint_set_strict_lvl_trig(avr, number, 0);
  is_uart_full = false;
  active_at = avr->cycle;
}

static void make_chip(const char *name, const char *bootloader) {
  avr = avr_make_mcu_by_name(name);
  if (!avr || avr_init(avr)) fail(name);
  avr->frequency = HZ;
  avr->vcc = avr->avcc = 5000;
  avr->sleep = never_wait;
  avr->codeend = avr->flashend;
  load_bootloader(bootloader);
  stand_in_for_phase_correct_pwm();
  for (char port = 'A'; port <= 'L'; port++) {
    for (int bit = 0; bit < 8 && pin_irq(port, bit); bit++) {
      pins[port - 'A'][bit] = (Pin){port, bit};
      avr_irq_register_notify(pin_irq(port, bit), on_pin, &pins[port - 'A'][bit]);
    }
  }
  avr_irq_register_notify(uart_irq(UART_IRQ_OUTPUT), on_byte_sent, NULL);
  avr_irq_register_notify(uart_irq(UART_IRQ_OUT_XON), on_uart_flow, NULL);
  avr_irq_register_notify(uart_irq(UART_IRQ_OUT_XOFF), on_uart_flow, avr);
  reset_chip();
}

// Gives a descriptor that becomes readable whenever a program opens the port.
static int open_line(void) {
  line = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (line < 0 || grantpt(line) || unlockpt(line)) fail("pty");
  // Holding the other end keeps the pty raw between its users.
  struct termios settings;
  int other_end = open(ptsname(line), O_RDWR | O_NOCTTY);
  if (tcgetattr(other_end, &settings)) fail("pty");
  cfmakeraw(&settings);
  tcsetattr(other_end, TCSANOW, &settings);
  int openings = inotify_init1(IN_NONBLOCK);
  if (inotify_add_watch(openings, ptsname(line), IN_OPEN) < 0) fail("inotify");
  printf("port %s\n", ptsname(line));
  return openings;
}

static bool is_blank(void) { return avr->flash[0] == 0xff && avr->flash[1] == 0xff; }

static bool is_in_bootloader(void) { return avr->pc >= avr->reset_pc; }

static void run(avr_cycle_count_t cycles) {
  avr_cycle_count_t until = avr->cycle + cycles;
  while (avr->cycle < until && (is_in_bootloader() || !is_blank())) {
    int state = avr_run(avr);
    if (state == cpu_Done || state == cpu_Crashed) fail("the chip has stopped");
  }
}

static void take_bytes(void) {
  uint8_t byte;
  while (is_plugged && !is_uart_full && read(line, &byte, 1) == 1) {
    active_at = avr->cycle;
    avr_raise_irq(uart_irq(UART_IRQ_INPUT), byte);
  }
}

static void obey(void) {
  char text[80], port;
  unsigned number, value, cycles = 0;
  if (!fgets(text, sizeof text, stdin)) exit(0);
  if (sscanf(text, "level %c%u %u %u", &port, &number, &value, &cycles) == 4) {
    avr_raise_irq(pin_irq(port, number), value);
  } else if (sscanf(text, "analog %u %u", &number, &value) == 2) {
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, number), value);
  } else if (sscanf(text, "unplug %u", &cycles) == 1) {
    is_plugged = false;
  } else {
    fail(text);
  }
  run(cycles);
  printf("done %" PRIu64 " %" PRIu64 "\n", avr->cycle, sent_at);
}

int main(int count, char **arguments) {
  if (count != 3) fail("usage: simavr-host CHIP BOOTLOADER.hex");
  // Unbuffered, so that poll sees every command that waits.
  setvbuf(stdin, NULL, _IONBF, 0);
  make_chip(arguments[1], arguments[2]);
  int openings = open_line();
  for (;;) {
    fflush(stdout);
    // Each slice takes a millisecond at least, so the chip's time never runs ahead of the host's.
    struct pollfd commands = {STDIN_FILENO, POLLIN};
    if (poll(&commands, 1, 1) > 0) obey();
    // A pty has no DTR. Opening it resets a blank chip, as it would any real board.
    char events[4096];
    if (read(openings, events, sizeof events) > 0 && is_blank()) {
      tcflush(line, TCIFLUSH);
      reset_chip();
    }
    take_bytes();
    // Time stands still for a bootloader that waits, or it would give up on a busy machine.
    if (!is_in_bootloader() || avr->cycle - active_at < BOOTLOADER_PATIENCE) run(SLICE_CYCLES);
  }
}

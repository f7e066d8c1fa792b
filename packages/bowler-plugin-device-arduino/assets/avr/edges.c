// Watched pins and counters. An edge of any of them starts a scan of all, with interrupts on, so
// that the link and the alarms never wait for it. Past a ceiling they are muted for a while, so
// that the main loop does not starve either.

// The ceiling is one edge in this time, which leaves the main loop a quarter of the chip.
#define CHIP_MICROS_PER_EDGE(counters) (16 + 4 * (counters))
// The rate is judged over this many edges, which is more than a contact bounces.
#define CHIP_JUDGED_EDGES 240
// With this many interrupts during one scan, further ones are held back so that it can end.
#define CHIP_MOST_NESTED_EDGES 4
#define CHIP_MUTED_MICROS 100000

typedef struct {
  ChipBit bit;
  uint8_t level, pin;
  void (*changed)(void *state);
  void *state;
} ChipWatcher;

static ChipWatcher chip_watchers[CHIP_WATCHERS];
static ChipWatcher *volatile chip_watchers_end = chip_watchers;
static Counter *volatile chip_counters;
static uint8_t chip_counter_count;

// The counters are muted first. If the edges go on, they are a watcher's.
static volatile bool chip_is_muted;
static volatile uint8_t chip_unscanned_edges;
static volatile bool chip_is_scanning;
static uint8_t chip_judged_edges;
static uint32_t chip_judged_at;
static volatile uint32_t chip_muted_at;

#ifdef CHIP_HAS_SINGLE_INTERRUPTS
static volatile uint8_t chip_single_interrupts;
#endif

static inline __attribute__((always_inline)) void chip_admit_edges(bool admit) {
  PCICR = admit ? _BV(PCIE0) | _BV(PCIE1) | _BV(PCIE2) : 0;
#ifdef CHIP_HAS_SINGLE_INTERRUPTS
  EIMSK = admit ? chip_single_interrupts : 0;
#endif
}

static void chip_listen(uint8_t pin, bool listen) {
  ChipBit bit = chip_interrupt_bit(pin);
#ifdef CHIP_HAS_SINGLE_INTERRUPTS
  // Each of the six on any change.
  EICRA = 0x55;
  EICRB = 0x05;
  if (bit.address == &EIMSK) bit.address = &chip_single_interrupts;
#endif
  WITHOUT_INTERRUPTS {
    *bit.address = listen ? *bit.address | bit.mask : *bit.address & ~bit.mask;
    chip_admit_edges(true);
  }
}

static void chip_listen_to_counters(bool listen) {
  for (Counter *counter = chip_counters; counter; counter = counter->next) {
    chip_listen(counter->pins[0], listen);
    chip_listen(counter->pins[1], listen);
  }
}

static void chip_listen_to_watchers(bool listen) {
  for (ChipWatcher *watcher = chip_watchers; watcher < chip_watchers_end; watcher++) {
    chip_listen(watcher->pin, listen);
  }
}

// From 0 to 3 in the order of a forward turn. One pin alone gives 0 and 2.
static inline __attribute__((always_inline)) uint8_t chip_phase(const Counter *counter) {
  uint8_t first = *counter->first.address, second = *counter->second.address;
  uint8_t phase = first & counter->first.mask ? 1 : 0;
  return second & counter->second.mask ? phase ^ 3 : phase;
}

static inline __attribute__((always_inline)) void chip_count(Counter *counter) {
  uint8_t phase = chip_phase(counter);
  uint8_t turn = (phase - counter->phase) & 3;
  if (turn == 0) return;
  if (counter->pins[0] == counter->pins[1]) {
    // It changed between the two looks at it, so another scan follows.
    if (phase & 1) return;
    if (phase) counter->count++;
  } else if (turn == 2) {
    counter->losses++;
  } else {
    counter->count += turn == 1 ? 1 : -1;
  }
  counter->phase = phase;
}

static __attribute__((noinline)) void chip_judge_rate(void) {
  uint32_t now = micros();
  // A twentieth of slack, so that a rate at the ceiling itself passes.
  bool is_too_fast = now - chip_judged_at < (uint16_t)CHIP_MICROS_PER_EDGE(chip_counter_count) * (CHIP_JUDGED_EDGES * 19U / 20);
  chip_judged_edges = 0;
  chip_judged_at = now;
  if (!is_too_fast) return;
  if (chip_is_muted) chip_listen_to_watchers(false);
  chip_listen_to_counters(false);
  for (Counter *counter = chip_counters; counter; counter = counter->next) counter->losses++;
  chip_is_muted = true;
  chip_muted_at = now;
}

static inline __attribute__((always_inline)) void chip_scan(void) {
  if (!chip_is_muted) {
    for (Counter *counter = chip_counters; counter; counter = counter->next) chip_count(counter);
  }
  for (ChipWatcher *watcher = chip_watchers; watcher < chip_watchers_end; watcher++) {
    if ((*watcher->bit.address & watcher->bit.mask) == watcher->level) continue;
    cli();
    watcher->level = *watcher->bit.address & watcher->bit.mask;
    watcher->changed(watcher->state);
    sei();
  }
}

// As an `interrupt`, it turns interrupts on first and saves every register that it uses. That
// keeps the handler which calls it short. The compiler wants such a name for it.
__attribute__((interrupt, used, noinline)) void __vector_chip_scan(void) {
  do {
    cli();
    chip_judged_edges += chip_unscanned_edges;
    chip_unscanned_edges = 0;
    chip_admit_edges(true);
    sei();
    chip_scan();
    if (chip_judged_edges >= CHIP_JUDGED_EDGES) chip_judge_rate();
  } while (chip_unscanned_edges > 0);
}

ISR(PCINT0_vect) {
  if (++chip_unscanned_edges >= CHIP_MOST_NESTED_EDGES) chip_admit_edges(false);
  if (chip_is_scanning) return;
  chip_is_scanning = true;
  do {
    __asm__ volatile("call __vector_chip_scan\n\tcli" ::: "memory");
  } while (chip_unscanned_edges > 0);
  chip_is_scanning = false;
}
ISR(PCINT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(PCINT2_vect, ISR_ALIASOF(PCINT0_vect));

#ifdef CHIP_HAS_SINGLE_INTERRUPTS
ISR(INT0_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT2_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT3_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT4_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT5_vect, ISR_ALIASOF(PCINT0_vect));
#endif

bool pin_watch(uint8_t pin, void (*changed)(void *state), void *state) {
  if (!chip_interrupt_bit(pin).address) return false;
  ChipWatcher *watcher = chip_watchers;
  while (watcher < chip_watchers_end && (watcher->pin != pin || watcher->state != state)) watcher++;
  if (watcher == chip_watchers + CHIP_WATCHERS) return false;
  ChipBit bit = chip_pins[pin];
  WITHOUT_INTERRUPTS {
    *watcher = (ChipWatcher){bit, *bit.address & bit.mask, pin, changed, state};
    if (watcher == chip_watchers_end) chip_watchers_end++;
  }
  chip_listen(pin, true);
  return true;
}

bool counter_begin(Counter *counter, uint8_t first, uint8_t second) {
  if (!chip_interrupt_bit(first).address || !chip_interrupt_bit(second).address) return false;
  *counter = (Counter){chip_counters, chip_pins[first], chip_pins[second], .pins = {first, second}};
  WITHOUT_INTERRUPTS {
    counter->phase = chip_phase(counter);
    chip_counters = counter;
    chip_counter_count++;
  }
  chip_listen(first, true);
  chip_listen(second, true);
  return true;
}

Count counter_read(Counter *counter) {
  Count count;
  WITHOUT_INTERRUPTS { count = (Count){counter->count, counter->losses}; }
  return count;
}

static void chip_forget_watchers(void) {
  chip_listen_to_counters(false);
  chip_listen_to_watchers(false);
  WITHOUT_INTERRUPTS {
    chip_counters = NULL;
    chip_watchers_end = chip_watchers;
    chip_counter_count = 0;
    chip_is_muted = false;
  }
}

static void chip_unmute_when_due(void) {
  if (!chip_is_muted) return;
  uint32_t muted_at;
  WITHOUT_INTERRUPTS { muted_at = chip_muted_at; }
  if (micros() - muted_at < CHIP_MUTED_MICROS) return;
  for (Counter *counter = chip_counters; counter; counter = counter->next) {
    counter->phase = chip_phase(counter);
    counter->losses++;
  }
  // No scan may run meanwhile: it could mute the pins that have yet to be turned on.
  chip_is_scanning = true;
  chip_listen_to_counters(true);
  chip_listen_to_watchers(true);
  WITHOUT_INTERRUPTS {
    chip_is_muted = chip_is_scanning = false;
    chip_unscanned_edges = 0;
    chip_admit_edges(true);
  }
}

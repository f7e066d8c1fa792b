// What a chip's layer gives the firmware's core, beside the functions of driver-api.h.

// The chip's own header also defines:
//   ALL_PINS       How many pins there are, the analog ones included.
//   IS_LINK_PIN(n) Whether the serial link to the host uses a pin.
//   MAX_RESOURCES  How many resources a robot may have, up to 255.
//   POOL_BYTES     The RAM for their state and their safe values.
// LINK_BAUD is defined before it.

// Starts the clock, the serial link, interrupts, and a timer that resets a chip which hangs.
static void chip_start(void);

// Is called on each round of the main loop, which shows that the chip does not hang. It may sleep
// for up to a millisecond, unless `link_is_ready` or a driver has called `stay_awake`.
static void chip_idle(void);

// Ends every `pin_watch` and every counter.
static void chip_forget_watchers(void);

// Bytes that outlast a power cut and a flash. They start as FF.
#define CHIP_STORED_BYTES 10
static uint8_t chip_load(uint8_t index);
static void chip_store(uint8_t index, uint8_t byte);

// Starts to send bytes to the host, and may return before they have left.
static void chip_send(const uint8_t *bytes, uint8_t count);
static bool chip_is_sending(void);

// The core gives the layer these two. The first may be called from an interrupt.
static inline void link_take_byte(uint8_t byte);
static bool link_is_ready(void);

// The resources that the host has discovered. Nothing here knows a pin until it is told one.

#define PAYLOAD_BYTES 61

enum { UNKNOWN_RESOURCE = 3 };
enum { ON_PIN = 1, ON_PIN_GROUP = 2, ON_PWM_PIN = 4 };

typedef const IN_FLASH struct {
  uint8_t id, send_length, receive_length;
  uint16_t fingerprint;
  Driver *driver;
} ResourceType;

typedef struct {
  ResourceType *type;
  uint8_t packet;
  void *state;
  uint8_t *safe_bytes;
} Resource;

static ResourceType resources_types[] = {TYPES};
#define TYPE_COUNT (sizeof resources_types / sizeof resources_types[0])

static Resource resources_all[MAX_RESOURCES];
static uint8_t resources_count;
static _Alignas(max_align_t) uint8_t resources_pool[POOL_BYTES];
static uint16_t resources_pool_used;
static uint8_t resources_pins_taken[(ALL_PINS + 7) / 8];

#define FOR_EACH_RESOURCE(resource) \
  for (Resource *resource = resources_all; resource < resources_all + resources_count; resource++)

static uint16_t resources_aligned(uint16_t size) {
  const uint8_t step = _Alignof(max_align_t);
  return (size + step - 1) / step * step;
}

static ResourceType *resources_type(uint8_t id) {
  for (uint8_t index = 0; index < TYPE_COUNT; index++) {
    if (resources_types[index].id == id) return &resources_types[index];
  }
  return NULL;
}

static Attachment resources_attachment(uint8_t kind, const uint8_t *data) {
  if (kind == ON_PIN || kind == ON_PWM_PIN) return (Attachment){1, data, data + 1};
  if (kind == ON_PIN_GROUP) return (Attachment){data[0], data + 1, data + 1 + data[0]};
  return (Attachment){0, data, data};
}

// `description` is the type, the kind of attachment and its data.
static uint8_t resources_add(uint8_t packet, const uint8_t *description) {
  ResourceType *type = resources_type(description[0]);
  if (!type) return UNKNOWN_RESOURCE;
  Attachment attachment = resources_attachment(description[1], description + 2);
  uint8_t taken[sizeof resources_pins_taken];
  memcpy(taken, resources_pins_taken, sizeof taken);
  for (uint8_t index = 0; index < attachment.pin_count; index++) {
    uint8_t pin = attachment.pins[index];
    if (pin >= ALL_PINS || IS_LINK_PIN(pin) || (taken[pin / 8] >> pin % 8 & 1)) {
      return INVALID_ATTACHMENT_DATA;
    }
    taken[pin / 8] |= 1 << pin % 8;
  }
  uint16_t size = resources_aligned(type->driver->state_size);
  if (resources_count == MAX_RESOURCES || size > POOL_BYTES - resources_pool_used) return REJECTED;

  void *state = memset(resources_pool + resources_pool_used, 0, size);
  uint8_t status = type->driver->begin(state, &attachment);
  if (status != ACCEPTED) return status;
  resources_all[resources_count++] = (Resource){type, packet, state, NULL};
  resources_pool_used += size;
  memcpy(resources_pins_taken, taken, sizeof taken);
  return ACCEPTED;
}

static void resources_write(const Resource *resource, const uint8_t *bytes) {
  Driver *driver = resource->type->driver;
  if (bytes && driver->write) driver->write(resource->state, bytes);
}

// Gives the newest resource its safe value, and applies it.
static uint8_t resources_learn_safe(const uint8_t *bytes) {
  if (resources_count == 0) return REJECTED;
  Resource *resource = &resources_all[resources_count - 1];
  uint8_t length = resource->type->send_length;
  uint16_t size = resources_aligned(length);
  if (length >= PAYLOAD_BYTES || size > POOL_BYTES - resources_pool_used) return REJECTED;
  resource->safe_bytes = memcpy(resources_pool + resources_pool_used, bytes, length);
  resources_pool_used += size;
  resources_write(resource, resource->safe_bytes);
  return ACCEPTED;
}

static void resources_make_safe(void) {
  FOR_EACH_RESOURCE(resource) {
    resources_write(resource, resource->safe_bytes);
    if (resource->type->driver->make_safe) resource->type->driver->make_safe(resource->state);
  }
}

static void resources_discard(void) {
  resources_make_safe();
  chip_forget_watchers();
  FOR_EACH_RESOURCE(resource) {
    if (resource->type->driver->end) resource->type->driver->end(resource->state);
  }
  resources_count = resources_pool_used = 0;
  memset(resources_pins_taken, 0, sizeof resources_pins_taken);
}

static void resources_tick(void) {
  FOR_EACH_RESOURCE(resource) {
    if (resource->type->driver->tick) resource->type->driver->tick(resource->state);
  }
}

static void resources_write_packet(uint8_t packet, const uint8_t *bytes) {
  FOR_EACH_RESOURCE(resource) {
    if (resource->packet != packet) continue;
    resources_write(resource, bytes);
    bytes += resource->type->send_length;
  }
}

// Returns how many bytes it filled, or -1 if no resource is on the packet.
static int8_t resources_read_packet(uint8_t packet, uint8_t *bytes) {
  int8_t filled = -1;
  FOR_EACH_RESOURCE(resource) {
    if (resource->packet != packet) continue;
    if (filled < 0) filled = 0;
    if (resource->type->driver->read) resource->type->driver->read(resource->state, bytes + filled);
    filled += resource->type->receive_length;
  }
  return filled;
}

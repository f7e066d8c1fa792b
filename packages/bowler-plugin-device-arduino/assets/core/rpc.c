// The device's side of the Bowler RPC (docs/reference/bowler-rpc.md), and the main loop.

#define PROTOCOL_VERSION 1
#define MAX_GROUPS 12
#define TYPES_PER_PAGE 12
#define IDENTITY_BYTES 8

// Places among the chip's stored bytes. The boot id has its low byte first.
enum { STORED_BOOT_ID = 0, STORED_IDENTITY = 2 };

enum { PACKET_MANAGEMENT = 1, PACKET_DISCOVERY = 2 };
enum { OP_DISCONNECT = 1, OP_CONNECT = 2 };
enum { OP_RESOURCE = 1, OP_GROUP, OP_MEMBER, OP_DISCARD, OP_CAPABILITIES, OP_ARM, OP_SAFE, OP_IDENTIFY };
enum { INVALID_GROUP = 7, GROUP_FULL, UNKNOWN_OPERATION, DISCARDED = 11, INVALID_PACKET };
enum { RECEIPT_APPLIED = 1, RECEIPT_IGNORED };

typedef struct {
  uint8_t id, packet, room, send_end, receive_end;
} Group;

static Group rpc_groups[MAX_GROUPS];
static uint8_t rpc_group_count;

static bool rpc_is_connected, rpc_has_counted_boot, rpc_has_tripped;
static uint8_t rpc_management_seq, rpc_management_status;
static uint8_t rpc_discovery_seq, rpc_discovery_reply[PAYLOAD_BYTES];
static uint32_t rpc_watchdog_micros = 500000, rpc_last_heard;

static void rpc_discard(void) {
  resources_discard();
  rpc_group_count = 0;
  rpc_has_tripped = false;
}

static Group *rpc_group(uint8_t id) {
  for (uint8_t index = 0; index < rpc_group_count; index++) {
    if (rpc_groups[index].id == id) return &rpc_groups[index];
  }
  return NULL;
}

static bool rpc_is_free(uint8_t packet) {
  FOR_EACH_RESOURCE(resource) if (resource->packet == packet) return false;
  for (uint8_t index = 0; index < rpc_group_count; index++) {
    if (rpc_groups[index].packet == packet) return false;
  }
  return packet > PACKET_DISCOVERY;
}

static uint8_t rpc_create_group(uint8_t id, uint8_t packet, uint8_t members) {
  if (rpc_group(id)) return INVALID_GROUP;
  if (!rpc_is_free(packet)) return INVALID_PACKET;
  if (rpc_group_count == MAX_GROUPS) return REJECTED;
  rpc_groups[rpc_group_count++] = (Group){id, packet, members, 0, 0};
  return ACCEPTED;
}

static bool rpc_follows(const uint8_t *range, uint8_t end, uint8_t length) {
  return range[0] == end && range[1] == end + length && range[1] <= PAYLOAD_BYTES;
}

static uint8_t rpc_add_member(const uint8_t *request) {
  Group *group = rpc_group(request[1]);
  if (!group) return INVALID_GROUP;
  if (group->room == 0) return GROUP_FULL;
  ResourceType *type = resources_type(request[6]);
  if (!type) return UNKNOWN_RESOURCE;
  if (!rpc_follows(request + 2, group->send_end, type->send_length) ||
      !rpc_follows(request + 4, group->receive_end, type->receive_length)) {
    return REJECTED;
  }
  uint8_t status = resources_add(group->packet, request + 6);
  if (status == ACCEPTED) {
    group->room--;
    group->send_end = request[3];
    group->receive_end = request[5];
  }
  return status;
}

static uint16_t rpc_boot_id(void) {
  return (uint16_t)chip_load(STORED_BOOT_ID + 1) << 8 | chip_load(STORED_BOOT_ID);
}

static void rpc_count_boot(void) {
  uint16_t id = rpc_boot_id() + 1;
  chip_store(STORED_BOOT_ID, id);
  chip_store(STORED_BOOT_ID + 1, id >> 8);
}

static void rpc_describe_board(uint8_t *reply) {
  static const IN_FLASH uint8_t hash[] = {FIRMWARE_HASH};
  reply[1] = PROTOCOL_VERSION;
  reply[2] = rpc_has_tripped;
  reply[3] = TYPE_COUNT;
  put_u16(reply + 4, rpc_boot_id());
  for (uint8_t index = 0; index < sizeof hash; index++) reply[6 + index] = hash[index];
  for (uint8_t index = 0; index < IDENTITY_BYTES; index++) {
    reply[14 + index] = chip_load(STORED_IDENTITY + index);
  }
  put_u16(reply + 22, FIRMWARE_VERSION);
}

static void rpc_list_types(uint8_t page, uint8_t *entry) {
  uint16_t end = page * TYPES_PER_PAGE;
  for (uint16_t index = end - TYPES_PER_PAGE; index < end && index < TYPE_COUNT; index++, entry += 5) {
    entry[0] = resources_types[index].id;
    entry[1] = resources_types[index].send_length;
    entry[2] = resources_types[index].receive_length;
    put_u16(entry + 3, resources_types[index].fingerprint);
  }
}

// A board takes one identity, and keeps it.
static uint8_t rpc_identify(const uint8_t *identity) {
  for (uint8_t index = 0; index < IDENTITY_BYTES; index++) {
    if (chip_load(STORED_IDENTITY + index) != 0xff) return REJECTED;
  }
  for (uint8_t index = 0; index < IDENTITY_BYTES; index++) {
    chip_store(STORED_IDENTITY + index, identity[index]);
  }
  return ACCEPTED;
}

static uint8_t rpc_discover(const uint8_t *request, uint8_t *reply) {
  switch (request[0]) {
    case OP_RESOURCE:
      return rpc_is_free(request[1]) ? resources_add(request[1], request + 2) : INVALID_PACKET;
    case OP_GROUP:
      return rpc_create_group(request[1], request[2], request[3]);
    case OP_MEMBER:
      return rpc_add_member(request);
    case OP_DISCARD:
      rpc_discard();
      return DISCARDED;
    case OP_CAPABILITIES:
      if (request[1] == 0) rpc_describe_board(reply);
      else rpc_list_types(request[1], reply + 1);
      return ACCEPTED;
    case OP_ARM:
      if (get_u16(request + 1) == 0) return REJECTED;
      rpc_watchdog_micros = 1000UL * get_u16(request + 1);
      rpc_has_tripped = false;
      return ACCEPTED;
    case OP_SAFE:
      return resources_learn_safe(request + 1);
    case OP_IDENTIFY:
      return rpc_identify(request + 1);
    default:
      return UNKNOWN_OPERATION;
  }
}

static uint8_t rpc_manage(uint8_t operation) {
  if (operation == OP_DISCONNECT) {
    resources_make_safe();
    rpc_is_connected = false;
    rpc_management_seq = 0;
    return ACCEPTED;
  }
  if (operation != OP_CONNECT) return operation;
  if (rpc_is_connected) return REJECTED;
  // Counted here and not at boot, so that a board which keeps browning out spares its EEPROM.
  if (!rpc_has_counted_boot) rpc_count_boot();
  rpc_has_counted_boot = rpc_is_connected = true;
  rpc_discovery_seq = 0;
  rpc_discard();
  return ACCEPTED;
}

static void rpc_exchange(uint8_t packet, uint8_t *payload) {
  // After a trip, commands still on their way are old: none counts until the host arms again.
  if (!rpc_has_tripped) resources_write_packet(packet, payload);
  memset(payload, 0, PAYLOAD_BYTES);
  int8_t filled = resources_read_packet(packet, payload);
  if (filled < 0 || filled == PAYLOAD_BYTES) return;
  payload[PAYLOAD_BYTES - 1] = rpc_has_tripped ? RECEIPT_IGNORED : RECEIPT_APPLIED;
}

// Turns a request into its reply. A reliable one that comes again gets the same reply again.
static void rpc_answer(uint8_t *frame) {
  uint8_t packet = frame[0], seq = frame[1], *payload = frame + 3;
  if (packet == PACKET_MANAGEMENT) {
    if (seq == rpc_management_seq) {
      rpc_management_seq ^= 1;
      rpc_management_status = rpc_manage(payload[0]);
    }
    payload[0] = rpc_management_status;
    frame[2] = seq;
  } else if (!rpc_is_connected) {
    memset(payload, 0, PAYLOAD_BYTES);
  } else if (packet == PACKET_DISCOVERY) {
    if (seq == rpc_discovery_seq) {
      rpc_discovery_seq ^= 1;
      memset(rpc_discovery_reply, 0, PAYLOAD_BYTES);
      rpc_discovery_reply[0] = rpc_discover(payload, rpc_discovery_reply);
    }
    memcpy(payload, rpc_discovery_reply, PAYLOAD_BYTES);
    frame[2] = seq;
  } else {
    rpc_exchange(packet, payload);
  }
}

static void rpc_watch_host(void) {
  if (rpc_has_tripped || micros() - rpc_last_heard < rpc_watchdog_micros) return;
  rpc_has_tripped = true;
  resources_make_safe();
}

int main(void) {
  static uint8_t frame[CHECKED_BYTES];
  chip_start();
  for (;;) {
    if (link_receive(frame)) {
      rpc_answer(frame);
      link_send(frame);
      rpc_last_heard = micros();
    }
    rpc_watch_host();
    resources_tick();
    chip_idle();
  }
}

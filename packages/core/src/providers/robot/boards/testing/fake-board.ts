import { randomBytes } from "node:crypto";

/** Send and receive lengths of the types that older firmware has. */
const LENGTHS = { 1: [0, 1], 2: [1, 0], 3: [0, 2], 6: [2, 0] };
const ANALOG = { 32: 0x0abc, 33: 0x0123 };
const HEAP_BYTES = 30_000;
const LEAK_BYTES = 61;
const ESP32_OUTPUTS = [2, 4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33];

/**
 * The protocol logic of a board. As `legacy` it is an ESP32 with the existing Bowler firmware and
 * all of its defects, checked against recorded traffic. Otherwise it also answers as ours does.
 */
export class FakeBoard {
  /** What it has done with its pins, oldest first. */
  readonly pins: string[] = [];
  /** The payload of each discovery operation that it ran. */
  readonly operations: number[][] = [];
  lengths: Record<number, number[]> = { ...LENGTHS };
  identity = Buffer.alloc(8, 0xff);
  hash = Buffer.alloc(8);
  /** Later than any of ours, so that it is not flashed for its age. The first firmware has 0. */
  version = 255;
  hasTripped = false;
  slowDiscards = 0;
  /** The existing firmware loses some with each discovery operation, and is useless without. */
  freeHeap = HEAP_BYTES;
  /** The width of each attached servo's pulse, in microseconds, by pin. */
  readonly pulses = new Map<number, number>();
  /** The pins on which the existing firmware takes anything but an analog input. */
  readonly usablePins = new Set(ESP32_OUTPUTS);
  #bootId = 0;
  #expected = new Map([[1, 0]]);
  #lastReply = new Map();
  #packets = new Map();
  #groups = new Map();
  #servos = new Map<number, number[]>();

  constructor(readonly dialect: "legacy" | "current") {}

  static identified() {
    return Object.assign(new FakeBoard("current"), { identity: randomBytes(8) });
  }

  reboot() {
    this.#bootId++;
    this.#expected = new Map([[1, 0]]);
    this.#packets.clear();
    this.#groups.clear();
    this.#servos.clear();
    this.pulses.clear();
    this.freeHeap = HEAP_BYTES;
    this.hasTripped = false;
  }

  answer(request: Uint8Array) {
    const [id, seq] = request;
    const payload = Buffer.from(request.subarray(3));
    const reply = Buffer.alloc(64);
    reply.set(request.subarray(0, 3));
    if (this.freeHeap < LEAK_BYTES) return reply.fill(0);
    if (!this.#expected.has(id)) {
      if (this.#packets.has(id)) reply.set(this.#exchange(this.#packets.get(id), payload), 3);
      return reply;
    }
    reply[2] = seq;
    if (seq === this.#expected.get(id)) {
      this.#expected.set(id, seq ^ 1);
      this.#lastReply.set(id, id === 1 ? this.#manage(payload) : this.#discover(payload));
    } else if (this.dialect === "legacy") {
      return reply;
    } else if (id === 1) {
      this.#lastReply.set(id, payload.fill(1, 0, 1));
    }
    reply.set(this.#lastReply.get(id), 3);
    return reply;
  }

  #manage(payload: Buffer) {
    if (payload[0] === 1) {
      this.#expected = new Map([[1, 0]]);
      this.#packets.clear();
      if (this.dialect === "legacy") this.#destroyResources();
    } else if (payload[0] === 2 && !this.#expected.has(2)) {
      this.#expected.set(2, 0);
      payload[0] = 1;
    }
    return payload;
  }

  #discover(payload: Buffer): number[] {
    this.operations.push([...payload]);
    if (this.dialect === "legacy") this.freeHeap -= LEAK_BYTES;
    const [operation, first, second, third] = payload;
    if (operation === 1) {
      if (first === 2) return [12];
      const members = [];
      const status = this.#attach(members, payload.subarray(2));
      if (status === 1 && !this.#packets.has(first)) this.#packets.set(first, members);
      return [status];
    }
    if (operation === 2) {
      if (this.#groups.has(first)) return [7];
      if (second === 2) return [12];
      this.#groups.set(first, { members: [], room: third });
      if (!this.#packets.has(second)) this.#packets.set(second, this.#groups.get(first).members);
      return [1];
    }
    if (operation === 3) {
      const group = this.#groups.get(first);
      if (!group) return [7];
      if (group.members.length === group.room) return [8];
      const lengths = [payload[3] - payload[2], payload[5] - payload[4]];
      return [
        lengths.some((n) => n < 0) ? 2 : this.#attach(group.members, payload.subarray(6), lengths),
      ];
    }
    if (operation === 4) {
      if (this.slowDiscards-- > 0) return [10];
      this.#destroyResources();
      return [11];
    }
    return this.dialect === "legacy" ? [9] : this.#discoverOurs(payload);
  }

  #destroyResources() {
    this.pins.push(...[...this.#servos.keys()].map((pin) => `servo_detach pin=${pin}`));
    for (const held of [this.#servos, this.pulses, this.#packets, this.#groups]) held.clear();
  }

  #discoverOurs(payload: Buffer) {
    const types = Object.entries(this.lengths).map(([id, lengths]) => [+id, ...lengths, 0, 0]);
    const [operation, page] = payload;
    if (operation === 5 && page > 0) return [1, ...types.slice(12 * page - 12, 12 * page).flat()];
    if (operation === 5) {
      return [
        1,
        1,
        +this.hasTripped,
        types.length,
        0,
        this.#bootId,
        ...this.hash,
        ...this.identity,
        0,
        this.version,
      ];
    }
    if (operation === 6) this.hasTripped = false;
    if (operation === 8) this.identity = payload.subarray(1, 9);
    return [1];
  }

  #attach(members: object[], [type, kind, pin, ...pwm]: Buffer, lengths = this.lengths[type]) {
    if (!this.lengths[type]) return 3;
    if (kind !== 1 && !(kind === 4 && type === 6) && this.dialect === "legacy") return 4;
    if (this.dialect === "legacy" && type !== 3 && !this.usablePins.has(pin)) return 6;
    if (type === 6) {
      const [min, max] = kind === 4 ? [pwm[0] * 256 + pwm[1], pwm[2] * 256 + pwm[3]] : [544, 2400];
      const range = kind === 4 ? ` min=${min} max=${max}` : "";
      this.#servos.set(pin, [Math.max(min, 500), Math.min(max, 2500)]);
      this.pins.push(`servo_attach pin=${pin}${range}`);
    }
    members.push({ type, pin, lengths });
    return 1;
  }

  #exchange(members, payload: Buffer) {
    const reply = Buffer.alloc(61);
    let at = 0;
    for (const { type, pin, lengths } of this.hasTripped ? [] : members) {
      if (type === 2) this.pins.push(`digital_out pin=${pin} value=${payload[at]}`);
      if (type === 6) this.pins.push(`servo pin=${pin} value=${payload[at]}`);
      if (type === 6 && this.dialect === "legacy") {
        const [min, max] = this.#servos.get(pin);
        this.pulses.set(pin, min + ((max - min) * Math.min(payload[at], 180)) / 180);
      }
      at += lengths[0];
    }
    at = 0;
    for (const { type, pin, lengths } of members) {
      if (type === 1) reply[at] = pin % 2;
      if (type === 3) reply.set([ANALOG[pin] & 0x0f, ANALOG[pin] & 0xf0], at);
      at += lengths[1];
    }
    if (this.dialect === "current") reply[60] = this.hasTripped ? 2 : 1;
    return reply;
  }
}

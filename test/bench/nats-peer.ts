// The baseline's far end: it answers each request on `echo` with its own payload.
import { connect } from "@nats-io/transport-node";

const nats = await connect({ servers: process.argv[2], reconnect: false });
nats.subscribe("echo", { callback: (_, message) => void message.respond(message.data) });
await nats.flush();
console.error("Ready");

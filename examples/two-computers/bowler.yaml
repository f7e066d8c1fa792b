# On the computer in control: bowler run bowler.yaml
providers:
  - id: oven
    nats: { url: "nats://127.0.0.1:4222", subject: lab.bench.oven }
  - id: arm
    nats: { url: "nats://127.0.0.1:4222", subject: lab.bench.arm }
    poll_interval_ms: 40
  - id: converter
    nats: { url: "nats://127.0.0.1:4222", subject: lab.bench.converter }

polling:
  interval_ms: 200

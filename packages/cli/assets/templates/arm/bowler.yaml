# yaml-language-server: $schema=./node_modules/bowler-sdk/schemas/runtime.schema.json
runtime:
  name: arm

providers:
  - id: so101
    robot: ./arm.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic" }
    poll_interval_ms: 40

scripts:
  - { file: ./pick.ts, start: on_request }

# yaml-language-server: $schema=./node_modules/bowler-sdk/schemas/runtime.schema.json
runtime:
  name: rover

providers:
  - id: rover
    robot: ./rover.robot.yaml
    poll_interval_ms: 20
    connection:
      simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic"
      obstacles:
        - { name: wall, box: { x: 20, y: 1000, z: 150 }, pose: { x: 1010, z: 75 } }

scripts:
  - { file: ./approach.ts, start: on_request }

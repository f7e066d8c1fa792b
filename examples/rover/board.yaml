# The rover's pins on an emulated Uno, whose firmware is compiled and flashed first.
providers:
  - id: rover
    robot: ./rover.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-avr" }
    poll_interval_ms: 20

# The workbench's arm on an emulated Uno, whose firmware is compiled and flashed first.
providers:
  - id: arm
    robot: ../workbench/arm.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-avr" }
    poll_interval_ms: 20

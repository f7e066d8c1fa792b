# The workbench's arm with no mass and no lag.
providers:
  - id: arm
    robot: ../workbench/arm.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic" }
    poll_interval_ms: 20

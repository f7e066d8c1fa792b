# The workbench's arm in physics, where its servos give a little under its weight.
providers:
  - id: arm
    robot: ../workbench/arm.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-mujoco" }
    poll_interval_ms: 20

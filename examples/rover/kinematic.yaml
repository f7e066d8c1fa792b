# The rover with no mass, on wheels that never slip.
providers:
  - id: rover
    robot: ./rover.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic" }
    poll_interval_ms: 20

# The rover in physics, where its motors lag and its wheels slip a little.
providers:
  - id: rover
    robot: ./rover.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-mujoco" }
    poll_interval_ms: 20

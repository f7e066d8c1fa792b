# A hexapod in physics. main.ts makes it walk. Under `bowler run` it stands until you call its `walk`.
providers:
  - id: hexapod
    robot: ./hexapod.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-mujoco" }
    poll_interval_ms: 50

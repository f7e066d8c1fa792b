# bowler run examples/hexapod/bowler.yaml
# bowler call hexapod/body walk speed=60 turn=5
# bowler call hexapod/body safe_state
providers:
  - id: hexapod
    robot: ./hexapod.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-mujoco" }
    poll_interval_ms: 50

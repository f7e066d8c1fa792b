runtime: { name: bench, shutdown_timeout_ms: "20000", heartbeat_timeout_ms: 20000 }
http: { enabled: no, port: 8181 }
polling: { interval_ms: 100 }
recording: { max_file_mb: 0.02 }

providers:
  - id: rig
    robot: ./rig.robot.yaml
    timeout_ms: 20000
    restart_policy: { max_attempts: 2, backoff_ms: [10, 20] }
    connection:
      simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic"
      options: { inputs: { pressure: 101.3 } }

safety:
  safe_state:
    setpoints:
      - { device_handle: rig/lamp, function_name: set, args: { value: false } }

automation:
  enabled: true
  behavior_tree: tree.xml
  on_terminal: stop
  parameters:
    - { name: angle, type: double, default: 10, min: -60, max: 60 }
    - { name: batch, type: int64, default: 9007199254740993 }
  mode_transition_hooks:
    after_transition:
      - to: MANUAL
        calls: [{ device_handle: rig/lamp, function_name: set, args: { value: true } }]

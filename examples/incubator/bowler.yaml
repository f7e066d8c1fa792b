# yaml-language-server: $schema=../../schemas/runtime.schema.json
# A week in an incubator: a calibrated probe, a PID loop, a timed recipe and an alarm.
runtime: { name: incubator, resume: true, resume_mode: true }

providers:
  - id: box
    command: node
    args: [provider.js]
    restart_policy: { enabled: true }
    rearm: automatic

polling: { interval_ms: 1000 }
history: { keep_days: 14 }

derived:
  # What the probe read in ice water and in boiling water.
  - { id: temperature, from: box/chamber/probe, calibration: [[100.8, 0], [139.3, 100]], unit: C }

regulators:
  - id: heat
    input: derived/values/temperature
    output: { device_handle: box/chamber, function_name: set_power, arg: value }
    pid: { kp: 8, ki: 0.009 }
    max_setpoint: 43

alarms:
  - {
      id: too_hot,
      signal: derived/values/temperature,
      above: 45,
      for_ms: 2000,
      hysteresis: 1,
      action: safe,
    }
# notify: [{ webhook: "${ALARM_URL}" }]

automation:
  enabled: true
  behavior_tree: recipe.xml
  tick_rate_hz: 1
  on_terminal: stop
  parameters:
    - { name: grow_hours, type: double, default: 142, min: 0 }
    - { name: shock_hours, type: double, default: 2, min: 0 }
    - { name: recover_hours, type: double, default: 24, min: 0 }

# yaml-language-server: $schema=./node_modules/bowler-sdk/schemas/runtime.schema.json
runtime:
  name: bench

providers:
  - id: plc
    plugin: ./simulator # for a real oven: "@bowler-sdk/bowler-plugin-provider-modbus"
    config: ./oven.yaml
  - id: bench
    plugin: ./simulator # for a real supply: "@bowler-sdk/bowler-plugin-provider-line"
    config: ./supply.yaml

polling:
  interval_ms: 200

regulators:
  - id: heat
    input: plc/oven/temperature
    output: { device_handle: plc/oven, function_name: set_power, arg: value }
    pid: { kp: 5, ki: 0.5, kd: 0 }
    setpoint: 40
    max_setpoint: 120
    enabled: false # It heats only once somebody enables it.

alarms:
  - { id: too_hot, signal: plc/oven/temperature, above: 80, for_ms: 1000, action: safe }

history:
  keep_days: 14

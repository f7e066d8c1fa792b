# yaml-language-server: $schema=../../schemas/runtime.schema.json
# A thermostat: the tree in heater.xml holds the simulated heater at the `target` parameter.
runtime:
  name: heater

providers:
  - id: sim0
    builtin: sim
    config:
      devices: [{ id: tempctl0, type: tempctl, initial_temp: 25 }]
      simulation: { mode: non_interacting, tick_rate_hz: 20 }

polling:
  interval_ms: 100

automation:
  enabled: true
  behavior_tree: heater.xml
  tick_rate_hz: 10
  parameters:
    - { name: target, type: double, default: 35, min: 25, max: 60 }
    - { name: band, type: double, default: 1, min: 0.1, max: 5 }
  mode_transition_hooks:
    # Nothing watches the temperature in MANUAL. FAULT and a stop run the safe state by themselves.
    after_transition:
      - from: AUTO
        to: MANUAL
        calls:
          - device_handle: sim0/tempctl0
            function_name: set_relay
            args: { relay_index: 1, state: false }

# yaml-language-server: $schema=./node_modules/bowler-sdk/schemas/runtime.schema.json
runtime:
  name: app

providers:
  # A simulated heater. After you change the providers, run `npm run types`.
  - id: sim0
    builtin: sim
    config:
      devices: [{ id: heater, type: tempctl, initial_temp: 20 }]

polling:
  interval_ms: 200

name: thermometer
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" }
resources:
  - { name: probe, plugin: ./, pin: A0, settings: { beta: 3435 } }

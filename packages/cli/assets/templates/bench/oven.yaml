# An oven on Modbus TCP. Take the addresses from your own instrument's manual.
tcp: "192.168.1.20:502"
devices:
  - id: oven
    unit_id: 1
    signals:
      temperature: { input: 0, type: int16, scale: 0.1, unit: C }
    outputs:
      # A stop writes the value `safe`.
      power: { holding: 0, scale: 0.1, round: true, unit: "%", min: 0, max: 100, safe: 0 }

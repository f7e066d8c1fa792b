# A power supply that speaks SCPI. Take the commands from your own instrument's manual.
tcp: "192.168.1.21:5025"
devices:
  - id: psu
    signals:
      volts: { query: "MEAS:VOLT?", unit: V }
    outputs:
      # A stop sends the values `safe`, in this order.
      enabled: { command: "OUTP {value}", query: "OUTP?", safe: false }
      voltage: { command: "VOLT {value}", query: "VOLT?", unit: V, min: 0, max: 30, safe: 0 }

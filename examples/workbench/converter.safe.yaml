# What a stop does to the converter.
$version: 1
root.output:
  enabled: false
root.current_loop:
  setpoint_amps: 0

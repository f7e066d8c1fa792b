# yaml-language-server: $schema=./node_modules/bowler-sdk/schemas/robot.schema.json
# An Arduino Uno that drives two motors through an H-bridge, and reads an ultrasonic sensor.
# Millimetres and degrees. Forward is along x.
name: two-wheeler
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" }

body:
  mobile: true
  pose: { z: 33 }
  size: { x: 160, y: 130, z: 30 }
  mass: 0.8
  wheels:
    kind: differential
    radius: 33
    track: 160 # from the middle of one wheel to the middle of the other
    max_speed: 300 # mm/s at full power
    max_acceleration: 800
    left: { motor: left_motor }
    right: { motor: right_motor }

resources:
  - name: left_motor
    plugin: "@bowler-sdk/bowler-plugin-resource-standard"
    type: dc_motor
    pins: [5, 7, 8] # PWM, then the two direction inputs
  - name: right_motor
    plugin: "@bowler-sdk/bowler-plugin-resource-standard"
    type: dc_motor
    pins: [6, 4, 12]
  - name: sonar
    plugin: "@bowler-sdk/bowler-plugin-resource-standard"
    type: ultrasonic
    pins: [10, 11] # trigger, then echo
    pose: { x: 80 }

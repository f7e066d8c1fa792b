# A rover on two wheels with encoders, which looks ahead with an ultrasonic sensor.
name: rover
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
    track: 160
    max_speed: 300
    max_acceleration: 800
    left: { motor: left_motor, encoder: left_encoder, ticks_per_turn: 1440 }
    right: { motor: right_motor, encoder: right_encoder, ticks_per_turn: 1440 }

resources:
  - name: left_motor
    plugin: &standard "@bowler-sdk/bowler-plugin-resource-standard"
    type: dc_motor
    pins: [5, 7, 8] # PWM, and the two inputs of the H-bridge
  - { name: right_motor, plugin: *standard, type: dc_motor, pins: [6, 12, 13] }
  - { name: left_encoder, plugin: *standard, type: encoder, pins: [2, 4] }
  - { name: right_encoder, plugin: *standard, type: encoder, pins: [A0, A1] }
  - { name: sonar, plugin: *standard, type: ultrasonic, pins: [10, 11], pose: { x: 80 } }

obstacles:
  - { name: wall, box: { x: 20, y: 1000, z: 150 }, pose: { x: 810, y: 150, z: 75 } }

# yaml-language-server: $schema=../../schemas/robot.schema.json
# A desk arm of three hobby servos on an Arduino Uno. Millimetres and degrees.
name: desk-arm
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" }

limbs:
  - name: arm
    links:
      - name: base
        dh: [{ d: 60, theta: 0, a: 0, alpha: 90 }]
        limits: [-90, 90]
      - name: shoulder
        dh: [{ d: 0, theta: 0, a: 120, alpha: 0 }]
        limits: [0, 135]
      - name: elbow
        dh: [{ d: 0, theta: 0, a: 100, alpha: 0 }]
        limits: [-135, 45]

resources:
  - name: base_servo
    plugin: "@bowler-sdk/bowler-plugin-resource-standard"
    type: servo
    pin: 9
    attach: arm/base
    offset: 90
  - name: shoulder_servo
    plugin: "@bowler-sdk/bowler-plugin-resource-standard"
    type: servo
    pin: 10
    attach: arm/shoulder
  - name: elbow_servo
    plugin: "@bowler-sdk/bowler-plugin-resource-standard"
    type: servo
    pin: 11
    attach: arm/elbow
    offset: 135

# yaml-language-server: $schema=../../schemas/robot.schema.json
# An arm of five joints and a parallel gripper, in millimetres, degrees and kilograms. With every
# joint at 0, the upper arm stands up, the forearm is level and the gripper points down.
name: picker
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" }

body:
  mass: 0.6
  visuals:
    - { cylinder: { radius: 56, length: 8 }, pose: { z: 4 } }
    - { cylinder: { radius: 42, length: 32 }, pose: { z: 24 } }

limbs:
  - name: arm
    tip: { z: 52 } # between the fingers, with z pointing out of the gripper
    links:
      - name: base
        origin: { z: 40 }
        axis: { z: 1 }
        limits: [-90, 90]
        max_speed: 120
        max_acceleration: 600
        max_jerk: 6000
        mass: 0.15
        visuals:
          - { cylinder: { radius: 38, length: 10 }, pose: { z: 6 }, color: &blue [0.15, 0.4, 0.92] }
          - { box: { x: 40, y: 44, z: 40 }, pose: { z: 30 } }
      - name: shoulder
        origin: { z: 55 }
        axis: { y: 1 }
        limits: [-60, 90]
        max_speed: 120
        max_acceleration: 600
        max_jerk: 6000
        mass: 0.14
        center_of_mass: { z: 90 }
        visuals:
          - { cylinder: { radius: 25, length: 54 }, pose: { qw: 0.7071, qx: 0.7071 }, color: *blue }
          - { capsule: { radius: 16, length: 140 }, pose: { z: 80 } }
      - name: elbow
        origin: { z: 160 }
        axis: { y: 1 }
        limits: [-80, 65]
        max_speed: 150
        max_acceleration: 800
        max_jerk: 8000
        mass: 0.1
        center_of_mass: { x: 90 }
        visuals:
          - { cylinder: { radius: 21, length: 44 }, pose: { qw: 0.7071, qx: 0.7071 }, color: *blue }
          - { capsule: { radius: 13, length: 150 }, pose: { x: 85, qw: 0.7071, qy: 0.7071 } }
      - name: wrist
        origin: { x: 170 }
        axis: { y: 1 }
        limits: [-90, 60]
        max_speed: 180
        max_acceleration: 1200
        max_jerk: 12000
        mass: 0.04
        center_of_mass: { z: -22 }
        visuals:
          - { cylinder: { radius: 17, length: 36 }, pose: { qw: 0.7071, qx: 0.7071 }, color: *blue }
          - { cylinder: { radius: 12, length: 40 }, pose: { z: -20 } }
      - name: roll
        origin: { z: -40, qx: 1 }
        axis: { z: 1 }
        limits: [-90, 90]
        max_speed: 180
        max_acceleration: 1200
        max_jerk: 12000
        mass: 0.05
        center_of_mass: { z: 12 }
        visuals:
          - { cylinder: { radius: 16, length: 6 }, pose: { z: 3 }, color: *blue }
          - { box: { x: 26, y: 70, z: 16 }, pose: { z: 14 }, color: [0.3, 0.33, 0.4] }
      # How far each finger is from the middle. Fingers that hold something stop short of their
      # target, which is what makes the servo squeeze, so the tolerance is wide.
      - name: gripper
        kind: tool
        jaw: prismatic
        origin: { z: 22 }
        axis: { y: 1 }
        limits: [0, 27]
        tolerance: 5
        max_speed: 50
        max_acceleration: 400
        max_jerk: 6000
        mass: 0.01
        visuals: [{ box: { x: 18, y: 6, z: 38 }, pose: { y: 3, z: 19 } }]
      - name: finger
        kind: tool
        jaw: prismatic
        origin: { z: 22 }
        axis: { y: -1 }
        mimic: { joint: gripper }
        mass: 0.01
        visuals: [{ box: { x: 18, y: 6, z: 38 }, pose: { y: -3, z: 19 } }]

resources:
  - name: base_servo
    plugin: &standard "@bowler-sdk/bowler-plugin-resource-standard"
    type: servo
    pin: 3
    attach: arm/base
    offset: 90
    settings: &large { stall_torque: 3, stall_error: 2, free_speed: 300 }
  - name: shoulder_servo
    plugin: *standard
    type: servo
    pin: 5
    attach: arm/shoulder
    offset: 75
    settings: *large
  - name: elbow_servo
    plugin: *standard
    type: servo
    pin: 6
    attach: arm/elbow
    offset: 90
    settings: *large
  - name: wrist_servo
    plugin: *standard
    type: servo
    pin: 9
    attach: arm/wrist
    offset: 100
    settings: &small { stall_torque: 0.4, stall_error: 3, free_speed: 450 }
  - name: roll_servo
    plugin: *standard
    type: servo
    pin: 10
    attach: arm/roll
    offset: 90
    settings: *small
  # A pinion moves each finger 0.2 mm a degree, and presses it with up to 11 N.
  - name: gripper_servo
    plugin: *standard
    type: servo
    pin: 11
    attach: arm/gripper
    scale: 0.2
    settings: { stall_torque: 0.25, stall_error: 15, free_speed: 450 }

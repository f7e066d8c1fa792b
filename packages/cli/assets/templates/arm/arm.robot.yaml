# yaml-language-server: $schema=./node_modules/bowler-sdk/schemas/robot.schema.json
# An arm with the joints of an SO-101, and roughly its size. Millimetres and degrees.
# It names no servos, so it can only be simulated. `bowler robot import` writes a real arm's file.
name: simple-arm

limbs:
  - name: arm
    root: { x: 40 }
    links:
      - name: shoulder_pan
        origin: { z: 60 }
        axis: [0, 0, -1]
        limits: [-110, 110]
        max_speed: 120
      - name: shoulder_lift
        origin: { x: 30, z: 55 }
        axis: [0, 1, 0]
        limits: [-100, 100]
        max_speed: 120
      - name: elbow_flex
        origin: { x: 30, z: 115 }
        axis: [0, 1, 0]
        limits: [-95, 95]
        max_speed: 120
      - name: wrist_flex
        origin: { x: 135 }
        axis: [0, 1, 0]
        limits: [-95, 95]
        max_speed: 120
      - name: wrist_roll
        origin: { x: 60 }
        axis: [-1, 0, 0]
        limits: [-155, 160]
        max_speed: 120
      - name: gripper
        kind: tool
        origin: { x: 100 }
        limits: [-10, 100]
        max_speed: 180
    # The tool's z axis points out between the fingers.
    tip: { qw: 0.70710678, qy: 0.70710678 }

# yaml-language-server: $schema=../../schemas/robot.schema.json
# A hexapod of 18 hobby servos and an IMU. It faces along x, and stands when every joint is at 0.
name: hexapod

body:
  mobile: true
  pose: { z: 81 }
  size: { x: 150, y: 90, z: 24 }
  mass: 0.6
  cad: ./body.cad.ts
  controller:
    script: ./gait.ts
    rate_hz: 25
    args: { reach: 96, height: 74, lift: 22, period_ms: 1000 }
    commands:
      walk:
        speed: { min: -80, max: 80, default: 60, unit: mm/s }
        turn: { min: -15, max: 15, default: 0, unit: deg/s }

limbs:
  - name: left_front
    root: { x: 70, y: 40, qw: 0.92388, qz: 0.38268 }
    links: &leg
      - { name: hip, dh: [{ a: 30, alpha: 90 }], limits: [-50, 50], max_speed: 300, mass: 0.06 }
      - { name: knee, dh: [{ theta: 15, a: 60 }], limits: [-60, 60], max_speed: 300, mass: 0.06 }
      - { name: ankle, dh: [{ theta: -100, a: 90 }], limits: [-50, 70], max_speed: 300, radius: 6 }
  - name: left_middle
    root: { x: 0, y: 50, qw: 0.70711, qz: 0.70711 }
    links: *leg
  - name: left_rear
    root: { x: -70, y: 40, qw: 0.38268, qz: 0.92388 }
    links: *leg
  - name: right_front
    root: { x: 70, y: -40, qw: 0.92388, qz: -0.38268 }
    links: *leg
  - name: right_middle
    root: { x: 0, y: -50, qw: 0.70711, qz: -0.70711 }
    links: *leg
  - name: right_rear
    root: { x: -70, y: -40, qw: 0.38268, qz: -0.92388 }
    links: *leg

resources:
  - name: imu
    plugin: &standard "@bowler-sdk/bowler-plugin-resource-standard"
    type: imu
  - <<: &servo { plugin: *standard, type: servo, offset: 90, settings: { stall_torque: 1.1 } }
    name: lf_hip
    attach: left_front/hip
  - { <<: *servo, name: lf_knee, attach: left_front/knee }
  - { <<: *servo, name: lf_ankle, attach: left_front/ankle }
  - { <<: *servo, name: lm_hip, attach: left_middle/hip }
  - { <<: *servo, name: lm_knee, attach: left_middle/knee }
  - { <<: *servo, name: lm_ankle, attach: left_middle/ankle }
  - { <<: *servo, name: lr_hip, attach: left_rear/hip }
  - { <<: *servo, name: lr_knee, attach: left_rear/knee }
  - { <<: *servo, name: lr_ankle, attach: left_rear/ankle }
  - { <<: *servo, name: rf_hip, attach: right_front/hip }
  - { <<: *servo, name: rf_knee, attach: right_front/knee }
  - { <<: *servo, name: rf_ankle, attach: right_front/ankle }
  - { <<: *servo, name: rm_hip, attach: right_middle/hip }
  - { <<: *servo, name: rm_knee, attach: right_middle/knee }
  - { <<: *servo, name: rm_ankle, attach: right_middle/ankle }
  - { <<: *servo, name: rr_hip, attach: right_rear/hip }
  - { <<: *servo, name: rr_knee, attach: right_rear/knee }
  - { <<: *servo, name: rr_ankle, attach: right_rear/ankle }

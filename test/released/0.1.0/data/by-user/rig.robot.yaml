version: 1
name: rig
device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }
body: { pose: { z: 10, qz: 1 }, mass: 0.4 }
limbs:
  - name: arm
    links:
      - { name: base, dh: [{ d: 60, a: 100, alpha: 90 }], limits: [-120, 60] }
resources:
  - name: base_servo
    plugin: "@bowler-sdk/bowler-plugin-resource-standard"
    type: servo
    pin: 9
    attach: arm/base
    offset: 90
  - name: lamp
    plugin: { group: bowler-sdk, name: bowler-plugin-resource-standard }
    type: digital_out
    pin: D13
  - { name: pressure, plugin: "@acme/bowler-plugin-resource-gauge@^1.2.0", pin: A0 }

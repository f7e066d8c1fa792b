# An arm at a table, with a cube on one side of a wall and a pad on the other. main.ts moves the cube,
# and `bowler run examples/pick-and-place/bowler.yaml` leaves that to you, in the console.
runtime:
  name: pick-and-place

providers:
  - id: arm
    robot: ./arm.robot.yaml
    poll_interval_ms: 20
    connection:
      simulator: "@bowler-sdk/bowler-plugin-simulator-mujoco"
      # A move that would touch one of these is refused.
      obstacles:
        - name: table
          box: { x: 360, y: 380, z: 12 }
          pose: { x: 100, z: -6 }
          color: [0.65, 0.5, 0.3]
        - { name: wall, box: &size { x: 130, y: 16, z: 70 }, pose: &place { x: 190, z: 35 } }
      options:
        # These are what physics knows of. They lie on a ground at z = 0.
        objects:
          - name: cube
            box: { x: 30, y: 30, z: 30 }
            pose: { x: 190, y: -110, z: 15 }
            mass: 0.03
            friction: 0.8
            color: [0.95, 0.55, 0.1]
          - { name: wall, box: *size, pose: *place, fixed: true, color: [0.75, 0.72, 0.68] }
          - name: pad
            cylinder: { radius: 35, length: 2 }
            pose: { x: 190, y: 110, z: 1 }
            fixed: true

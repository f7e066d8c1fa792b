# A bench with three kinds of provider, all simulated. `npm start` runs it through main.ts, and
# `bowler run examples/workbench/bowler.yaml` runs it without the demonstration.
runtime:
  name: workbench

providers:
  - id: arm
    robot: ./arm.robot.yaml
    connection: { simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic" }
    poll_interval_ms: 40
  - id: sim0
    builtin: sim
  - id: converter
    vloop:
      simulate: ./converter.map.json
      safe_preset: ./converter.safe.yaml

polling:
  interval_ms: 200

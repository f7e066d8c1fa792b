providers:
  - id: thermometer
    robot: ./robot.yaml
    connection:
      simulator: "@bowler-sdk/bowler-plugin-simulator-kinematic"
      options: { inputs: { probe: 21.5 } }

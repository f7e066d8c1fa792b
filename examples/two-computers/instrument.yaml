# On the computer beside the instrument:
#   bowler bridge --nats nats://127.0.0.1:4222 --subject lab.bench --config instrument.yaml
providers:
  - id: oven
    builtin: sim
  - id: arm
    robot: ../workbench/arm.robot.yaml
  - id: converter
    vloop:
      simulate: ../workbench/converter.map.json
      safe_preset: ../workbench/converter.safe.yaml

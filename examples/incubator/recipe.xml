<?xml version="1.0" encoding="UTF-8"?>
<root BTCPP_format="4" main_tree_to_execute="Recipe">
  <BehaviorTree ID="Recipe">
    <!-- After a pause or a crash, it goes on with the stage that it had reached. -->
    <SequenceWithMemory name="recipe">
      <SubTree ID="Stage" name="grow" celsius="37" duration="grow_hours" left="{left_ms}" />
      <SubTree ID="Stage" name="shock" celsius="42" duration="shock_hours" left="{left_ms}" />
      <SubTree ID="Stage" name="recover" celsius="30" duration="recover_hours" left="{left_ms}" />
      <CallDevice device_handle="regulators/heat" function_name="disable" />
      <RaiseAlarm id="finished" message="The culture is ready" />
    </SequenceWithMemory>
  </BehaviorTree>

  <!-- A stage that is taken up again sends its setpoint again, and holds for the time that is left. -->
  <BehaviorTree ID="Stage">
    <Sequence>
      <Log message="The setpoint is" value="{celsius}" />
      <BuildArgsJson arg1_name="value" arg1_num="{celsius}" json="{args}" />
      <CallDevice device_handle="regulators/heat" function_name="set_setpoint" args="{args}" />
      <CallDevice device_handle="regulators/heat" function_name="enable" />
      <GetParameter param="{duration}" value="{hours}" />
      <Hold hours="{hours}" remaining_ms="{left}" />
    </Sequence>
  </BehaviorTree>
</root>

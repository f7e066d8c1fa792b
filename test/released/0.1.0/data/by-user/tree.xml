<root BTCPP_format="4">
  <BehaviorTree ID="Turn">
    <Sequence>
      <GetParameter param="angle" value="{angle}" />
      <BuildArgsJson arg1_name="base" arg1_num="{angle}" json="{args}" />
      <CallDevice device_handle="rig/arm" function_name="set_joints" args="{args}" />
    </Sequence>
  </BehaviorTree>
</root>

<?xml version="1.0" encoding="UTF-8"?>
<root BTCPP_format="4" main_tree_to_execute="Thermostat">
  <BehaviorTree ID="Thermostat">
    <Sequence>
      <Fallback>
        <SubTree ID="Decide" heat="{heat}" />
        <Script name="Off, without a reading to trust" code="heat := false" />
      </Fallback>
      <BuildArgsJson arg1_name="relay_index" arg1_type="int64" arg1_num="1"
                     arg2_name="state" arg2_bool="{heat}" json="{args}" />
      <EmitOnChangeOrInterval key="{args}" keepalive_s="2" emit="{send}" />
      <CallDevice _skipIf="!send" device_handle="sim0/tempctl0" function_name="set_relay"
                  args="{args}" reason="thermostat" />
    </Sequence>
  </BehaviorTree>

  <!-- On below the band, off above it, and as it is within it. -->
  <BehaviorTree ID="Decide">
    <Sequence>
      <CheckQuality device_handle="sim0/tempctl0" signal_id="tc1_temp" />
      <ReadSignal device_handle="sim0/tempctl0" signal_id="tc1_temp" value="{celsius}" />
      <ReadSignal device_handle="sim0/tempctl0" signal_id="relay1_state" value="{on}" />
      <GetParameter param="target" value="{target}" />
      <GetParameter param="band" value="{band}" />
      <Script code="heat := celsius &lt; (on ? target + band : target - band)" />
    </Sequence>
  </BehaviorTree>
</root>

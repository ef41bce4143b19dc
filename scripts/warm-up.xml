<opsa-mef>
  <define-fault-tree name="warm-up">
    <define-gate name="top"><or><gate name="both"/><gate name="two"/></or></define-gate>
    <define-gate name="both"><and><basic-event name="a"/><basic-event name="d"/></and></define-gate>
    <define-gate name="two"><atleast min="2"><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></atleast></define-gate>
    <define-basic-event name="a"><float value="0.1"/></define-basic-event>
    <define-basic-event name="b"><float value="0.1"/></define-basic-event>
    <define-basic-event name="c"><float value="0.1"/></define-basic-event>
    <define-basic-event name="d"><float value="0.1"/></define-basic-event>
  </define-fault-tree>
</opsa-mef>

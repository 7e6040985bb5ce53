<instance format="XCSP3" type="COP">
  <variables><array id="x" size="[3]"> 1..4 </array></variables>
  <constraints><allDifferent> x[] </allDifferent></constraints>
  <objectives><maximize type="sum"> x[] </maximize></objectives>
</instance>

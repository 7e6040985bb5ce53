"""A model with one of each kind of item."""

TALKS = """<!-- Four talks in one room. -->
<instance format="XCSP3" type="COP">
  <variables>
    <!-- hours -->
    <array id="x" size="[4]" note="when each talk starts"> 0..6 </array>
    <var id="lunch"> 2..4 </var>
  </variables>
  <constraints>
    <!-- off for now: <intension> ne(x[1],lunch) </intension> -->
    <slide note="in order">
      <list collect="2"> x[] </list>
      <intension> lt(%0,%1) </intension>
    </slide>
    <block note="to be filled in"/>
    <group id="gap" note="gaps">
      <intension> ne(%0,%1) </intension>
      <args> x[0] 1 </args>
      <args> x[1] 2 </args>
    </group>
    <block class="redundant">
      <allDifferent id="apart"> x[] </allDifferent>
      <extension><list> x[0] lunch </list><conflicts> (2,2)(3,3) </conflicts></extension>
    </block>
  </constraints>
  <objectives><minimize type="sum" note="finish early"> x[2] x[3] </minimize></objectives>
  <annotations><decision> x[0] x[1] </decision></annotations>
</instance>
"""

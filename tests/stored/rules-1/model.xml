<instance format="XCSP3" type="COP">
  <variables>
    <array id="q" size="[4]"> 0..3 </array>
    <var id="t"> 0..8 </var>
  </variables>
  <constraints>
    <allDifferent> q[0..3] </allDifferent>
    <block note="diagonal of {i} and {j}">
      <intension> lt(q[0],q[2]) </intension>
      <group>
        <intension> ne(abs(sub(%0,%1)),%2) </intension>
        <args> q[0] q[3] 3 </args>
        <args> q[1] q[2] 1 </args>
        <args> q[1] q[3] 2 </args>
        <args> q[2] q[3] 1 </args>
      </group>
    </block>
    <extension id="domain_of_q_0">
      <list> q[0] </list>
      <supports> 1 2 </supports>
    </extension>
    <extension id="domain_of_q_3">
      <list> q[3] </list>
      <supports> 1..3 </supports>
    </extension>
  </constraints>
  <objectives>
    <minimize type="sum">
      <list> q[0..3] </list>
      <coeffs> 3 1 4 1 </coeffs>
    </minimize>
  </objectives>
  <!-- sacgui rules 1
    {"parameters": {
      "n": 4,
      "w": [3, 1, 4, 1, 5]},
     "variables": {
      "t": {"domain": "0..2*n"},
      "q": {"sizes": ["n"], "domain": "0..n-1", "slices": [["q[n-1]", "1..n-1"]]}},
     "rules": [
      {"text": "allDifferent(q[])"},
      {"text": "abs(q[i] - q[j]) != j - i for i in 0..n-1, j in i+1..n-1", "name": "diagonal of {i} and {j}", "at": 1, "changed": "1", "kept": "1..5"},
      {"text": "t > q[i] for i in 4..n-1", "at": 6}],
     "objectives": ["sum(w[i] * q[i] for i in 0..n-1)"]}
  -->
  <!-- sacgui layout 1
    {"positions": {"q[0]": [0.0, 0.0], "q[1]": [100.0, 0.0], "q[2]": [200.0, 0.0], "q[3]": [300.0, 0.0]},
    "restrictions": ["domain_of_q_0", "domain_of_q_3"]}
  -->
</instance>

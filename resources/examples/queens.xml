<instance format="XCSP3" type="CSP" note="One queen per row, and its value is its column. AC removes nothing, while SAC leaves only the squares of the two solutions. Try q[0] = 1 by hand and watch a domain empty.">
  <variables>
    <array id="q" size="[4]"> 1..4 </array>
  </variables>
  <constraints>
    <group note="No attack">
      <intension> and(ne(%0,%1),ne(dist(%0,%1),%2)) </intension>
      <args> q[0] q[1] 1 </args>
      <args> q[0] q[2] 2 </args>
      <args> q[0] q[3] 3 </args>
      <args> q[1] q[2] 1 </args>
      <args> q[1] q[3] 2 </args>
      <args> q[2] q[3] 1 </args>
    </group>
  </constraints>
  <!-- sacgui rules 1
    {"parameters": {
      "n": 4},
     "variables": {
      "q": {"sizes": ["n"], "domain": "1..n"}},
     "rules": [
      {"text": "q[i] != q[j] and dist(q[i], q[j]) != j - i for i in 0..n-1, j in i+1..n-1", "name": "No attack"}]}
  -->
  <!-- sacgui layout 1
    {"positions": {"q[0]": [0.0, 0.0], "q[1]": [480.0, 0.0], "q[2]": [0.0, 320.0], "q[3]": [480.0, 320.0]}}
  -->
</instance>

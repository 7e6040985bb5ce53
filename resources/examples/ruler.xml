<instance format="XCSP3" type="COP" note="Place five marks so that no two pairs are the same distance apart. Solve finds a ruler of length 12. Optimise, in the menu beside Solve, proves that 11 is the shortest.">
  <variables>
    <array id="mark" size="[5]">
      <domain for="mark[0]"> 0 </domain>
      <domain for="mark[1..4]"> 1..14 </domain>
    </array>
  </variables>
  <constraints>
    <ordered note="The marks are in order">
      <list> mark[0..4] </list>
      <operator> lt </operator>
    </ordered>
    <allDifferent note="All distances differ"> sub(mark[1],mark[0]) sub(mark[2],mark[0]) sub(mark[3],mark[0]) sub(mark[4],mark[0]) sub(mark[2],mark[1]) sub(mark[3],mark[1]) sub(mark[4],mark[1]) sub(mark[3],mark[2]) sub(mark[4],mark[2]) sub(mark[4],mark[3]) </allDifferent>
  </constraints>
  <objectives>
    <minimize> mark[4] </minimize>
  </objectives>
  <!-- sacgui rules 1
    {"parameters": {
      "n": 5,
      "longest": 14},
     "variables": {
      "mark": {"sizes": ["n"], "domain": "1..longest"}},
     "rules": [
      {"text": "ordered(mark[], <)", "name": "The marks are in order"},
      {"text": "allDifferent(mark[j] - mark[i] for i in 0..n-1, j in i+1..n-1)", "name": "All distances differ", "at": 1}],
     "objectives": ["mark[n-1]"]}
  -->
  <!-- sacgui layout 1
    {"positions": {"mark[0]": [0.0, 120.0], "mark[1]": [170.0, 0.0], "mark[2]": [170.0, 250.0], "mark[3]": [620.0, 0.0], "mark[4]": [620.0, 250.0]}}
  -->
</instance>
